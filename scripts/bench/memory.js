import { existsSync, readdirSync, readFileSync } from 'node:fs';

const SAMPLE_INTERVAL_MS = 25;

/** A number from a process's status, or undefined once it has gone. */
function status(pid, field) {
  try {
    const found = new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
    return found ? Number(found[1]) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Samples the resident memory of a process and all its descendants. The function that it returns stops, and gives the
 * largest sum in megabytes, or NaN on a system with no /proc.
 */
export function watchMemory(root) {
  if (!existsSync('/proc/self/status')) return () => NaN;
  const parents = new Map();
  const inTree = (pid) => pid === root || (parents.has(pid) && inTree(parents.get(pid)));
  let peakKilobytes = 0;
  const timer = setInterval(() => {
    const pids = readdirSync('/proc').map(Number).filter(Boolean);
    for (const pid of pids) if (!parents.has(pid)) parents.set(pid, status(pid, 'PPid'));
    const kilobytes = pids.filter(inTree).reduce((sum, pid) => sum + (status(pid, 'VmRSS') ?? 0), 0);
    peakKilobytes = Math.max(peakKilobytes, kilobytes);
  }, SAMPLE_INTERVAL_MS);
  return () => {
    clearInterval(timer);
    return peakKilobytes / 1024;
  };
}
