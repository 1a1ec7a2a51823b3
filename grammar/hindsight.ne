# The syntax of a program. Every text has at most one parse.
#
# Tokens come from src/syntax/lexer.ts, and each {% action %} names an export of src/syntax/actions.ts.
# `npm run build` turns this file into src/syntax/rules.generated.ts.
# Lists recurse on the left, which keeps Earley parsing linear.

Program -> Declarations %end {% program %}

# Declarations

Declarations -> null {% nothing %} | Declarations Declaration {% extendList %}

Declaration ->
    %option {% option %}
  | "struct" %name "{" Members "}" {% struct %}
  | Variables {% only %}
  | Function {% only %}
  | "inline" Function {% inline %}
  | "spec" "{" SpecItems "}" {% spec %}
  | "def" %annotation Tags DefParameters Formula By {% def %}
  | ";" {% nothing %}

Members -> null {% nothing %} | Members Variables {% extendList %}

SpecItems -> null {% nothing %} | SpecItems SpecItem {% extendList %}
SpecItem -> Variables {% only %} | Function {% only %}

Tags -> null {% nothing %} | "[" Names "]" {% enclosedList %}
Names -> %name {% startList %} | Names "," %name {% extendSeparated %}
DefParameters -> null {% nothing %} | Parameters {% only %}
Formula -> "{" Expression "}" {% formula %}
By -> null {% nothing %} | "by" Formula {% enclosed %}

Function -> Results %name Parameters Block {% functionDeclaration %}
Results -> "void" {% noResults %} | Type {% oneResult %} | "<" Types ">" {% manyResults %}
Types -> Type {% startList %} | Types "," Type {% extendSeparated %}

Parameters -> "(" ")" {% emptyArray %} | "(" "void" ")" {% emptyArray %} | "(" ParameterList ")" {% enclosedList %}
ParameterList -> Parameter {% startList %} | ParameterList "," Parameter {% extendSeparated %}
Parameter -> Type %name {% parameter %}

# A struct's name without a star is read here so that the checker can say what is wrong with it.
Type -> %primitive {% type %} | %name {% type %} | %name "*" {% type %}

Variables -> Type Declarators ";" {% variables %}
Declarators -> Declarator {% startList %} | Declarators "," Declarator {% extendSeparated %}
  | Declarators "," "*" Declarator {% extendStarred %}
Declarator -> %name {% declarator %} | %name "=" Expression {% declarator %}

# Statements. An open one ends in an `if` that could still take an `else`.

Block -> %brace Statements "}" {% block %}
Statements -> null {% nothing %} | Statements Statement {% extendList %}
Statement -> Closed {% only %} | Open {% only %}

Open ->
    "if" Condition Statement {% ifStatement %}
  | "if" Condition Closed "else" Open {% ifStatement %}
  | "while" Condition Invariants Open {% whileLoop %}
  | "atomic" Open {% atomic %}

Closed ->
    "if" Condition Closed "else" Closed {% ifStatement %}
  | "while" Condition Invariants Closed {% whileLoop %}
  | "atomic" Closed {% atomic %}
  | "do" Invariants Statement "while" Condition ";" {% doLoop %}
  | "loop" Invariants Block {% endlessLoop %}
  | "choose" Alternatives %endOfChoice {% choose %}
  | Block {% only %}
  | Variables {% only %}
  | Postfix "=" Operands ";" {% assignOne %}
  | "<" Targets Becomes Operands ";" {% assignMany %}
  | Call ";" {% callStatement %}
  | "return" ";" {% bare %}
  | "return" Operands ";" {% returnValues %}
  | "break" ";" {% bare %}
  | "continue" ";" {% bare %}
  | "skip" ";" {% bare %}
  | "@join" ";" {% skip %}
  | ";" {% skip %}
  | "@stub" %name "::" %name ";" {% stub %}
  | "assert" Condition ";" {% claim %}
  | "assume" Condition ";" {% claim %}
  | "assertFlow" "(" Expression "," Expression ")" ";" {% flowClaim %}
  | "assumeFlow" "(" Expression "," Expression ")" ";" {% flowClaim %}
  | "__lock__" "(" Expression ")" ";" {% locking %}
  | "__unlock__" "(" Expression ")" ";" {% locking %}

# The lexer marks each brace that opens an alternative, so that none is taken for a block of its own,
# and adds an empty token after the last.
Alternatives -> Alternative {% startList %} | Alternatives Alternative {% extendList %}
Alternative -> %alternative Statements "}" {% block %}

Condition -> "(" Expression ")" {% enclosed %}
Invariants -> null {% nothing %} | Invariants Invariant {% extendList %}
Invariant -> "@invariant" Condition {% enclosed %}
Targets -> Postfix {% startList %} | Targets "," Postfix {% extendSeparated %}
Becomes -> ">" "=" {% nothing %} | ">=" {% nothing %}

# A tuple is no expression: it stands only where `,`, `)` or `;` follows, so its `>` is never a comparison.
Operands -> Expression {% only %} | "<" Expressions ">" {% tuple %}
Expressions -> Expression {% startList %} | Expressions "," Expression {% extendSeparated %}

# Expressions, loosest first

Expression -> Or {% only %} | Or "?" Expression ":" Expression {% conditional %}
Or -> And {% only %} | Or "||" And {% binary %}
And -> Implication {% only %} | And "&&" Implication {% binary %}
Implication -> Equality {% only %} | Equality %implies Implication {% binary %}
Equality -> Relation {% only %} | Equality %equality Relation {% binary %}
Relation ->
    Sum {% only %}
  | Sum %comparison Sum {% binary %}
  | Sum "in" Postfix {% keyIn %}
  | "[" Expression "," Expression "]" "in" Postfix {% rangeIn %}
Sum -> Product {% only %} | Sum %additive Product {% binary %}
Product -> Unary {% only %} | Product %multiplicative Unary {% binary %}
Unary -> Postfix {% only %} | "!" Unary {% unary %} | "-" Unary {% unary %}

Postfix ->
    %name {% name %}
  | %number {% number %}
  | %constant {% constant %}
  | "malloc" {% malloc %}
  | "malloc" "(" ")" {% malloc %}
  | "(" Expression ")" {% group %}
  | Postfix "->" %name {% field %}
  | Call {% only %}

Call -> %name "(" Arguments ")" {% call %}
Arguments -> null {% nothing %} | ArgumentList {% only %}
ArgumentList -> Operands {% startList %} | ArgumentList "," Operands {% extendSeparated %}
