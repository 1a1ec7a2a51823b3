# The syntax of a program. Every text has at most one parse.
#
# Tokens come from src/syntax/lexer.ts, and each {% action %} names an export of src/syntax/actions.ts.
# `npm run build` turns this file into src/syntax/rules.generated.ts.
# A quoted word that the lexer does not reserve, such as "for" or "ghost", is also a name.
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
  | "ghost" Type %name "::" %name Length ";" {% ghostField %}
  | "ghost" "after" "(" Write ")" Ordinal "in" %name Block {% attachment %}
  | ";" {% nothing %}

Write -> Simple {% only %} | "__lock__" "(" Expression ")" {% locking %} | "__unlock__" "(" Expression ")" {% locking %}
Ordinal -> null {% nothing %} | "[" %number "]" {% ordinal %}

Members -> null {% nothing %} | Members Variables {% extendList %}

SpecItems -> null {% nothing %} | SpecItems SpecItem {% extendList %}
SpecItem -> Variables {% only %} | Function {% only %} | "@single" "(" %name ")" Function {% single %} | ";" {% nothing %}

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
Parameter -> Type %name Length {% parameter %} | "const" Type %name Length {% constParameter %}

# A struct's name without a star is read here so that the checker can say what is wrong with it.
Type -> %primitive {% type %} | %name {% type %} | %name "*" {% type %}

Variables ->
    Plain {% only %}
  | "const" Plain {% modified %}
  | "ghost" Plain {% modified %}
  | "enum" EnumName "{" Enumerators LastComma "}" {% enumeration %}
Plain -> Type Declarators ";" {% variables %}
Declarators -> Declarator {% startList %} | Declarators "," Declarator {% extendSeparated %}
  | Declarators "," "*" Declarator {% extendStarred %}
Declarator -> %name Length {% declarator %} | %name Length "=" Expression {% declarator %}
  | %name Length "=" Elements {% declarator %}
Length -> null {% nothing %} | "[" "]" {% noLength %} | "[" Expression "]" {% length %}
Elements -> "{" "}" {% noElements %} | "{" Expressions LastComma "}" {% elements %}
LastComma -> null {% nothing %} | "," {% nothing %}

EnumName -> null {% nothing %} | %name {% nothing %}
Enumerators -> Enumerator {% startList %} | Enumerators "," Enumerator {% extendSeparated %}
Enumerator -> %name {% enumerator %} | %name "=" Expression {% enumerator %}

# Statements. An open one ends in an `if` that could still take an `else`.

Block -> %brace Statements "}" {% block %}
Statements -> null {% nothing %} | Statements Statement {% extendList %}
Statement -> Closed {% only %} | Open {% only %}

Open ->
    OpenIf {% only %}
  | "ghost" OpenIf {% ghost %}
  | ForHead Invariants Open {% forLoop %}
  | "while" Condition Invariants Open {% whileLoop %}
  | "atomic" Open {% atomic %}

Closed ->
    ClosedIf {% only %}
  | "ghost" ClosedIf {% ghost %}
  | "ghost" Block {% ghost %}
  | ForHead Invariants Closed {% forLoop %}
  | "while" Condition Invariants Closed {% whileLoop %}
  | "atomic" Closed {% atomic %}
  | "do" Invariants Statement "while" Condition ";" {% doLoop %}
  | "loop" Invariants Block {% endlessLoop %}
  | "choose" Alternatives %endOfChoice {% choose %}
  | Block {% only %}
  | Variables {% only %}
  | Simple ";" {% terminated %}
  | "return" ";" {% bare %}
  | "return" Operands ";" {% returnValues %}
  | "break" ";" {% bare %}
  | "continue" ";" {% bare %}
  | "skip" ";" {% bare %}
  | "@join" ";" {% skip %}
  | ";" {% skip %}
  | "@effect" ";" {% effect %}
  | "@effect" Condition ";" {% effectIf %}
  | "@stub" %name "::" %name ";" {% stub %}
  | "assert" Condition ";" {% claim %}
  | "assume" Condition ";" {% claim %}
  | "assertFlow" "(" Expression "," Expression ")" ";" {% flowClaim %}
  | "assumeFlow" "(" Expression "," Expression ")" ";" {% flowClaim %}
  | "__lock__" "(" Expression ")" ";" {% locking %}
  | "__unlock__" "(" Expression ")" ";" {% locking %}

OpenIf -> "if" Condition Statement {% ifStatement %} | "if" Condition Closed "else" Open {% ifStatement %}
ClosedIf -> "if" Condition Closed "else" Closed {% ifStatement %}

Simple ->
    Postfix "=" Operands {% assignOne %}
  | "<" Targets Becomes Operands {% assignMany %}
  | Postfix %update Expression {% update %}
  | Postfix %step {% stepAfter %}
  | %step Postfix {% stepBefore %}
  | Call {% callStatement %}
  | Method {% callStatement %}

ForHead -> "for" "(" ForStart ForTest ";" Simples ")" {% forHead %}
ForStart -> Plain {% one %} | Simples ";" {% only %}
ForTest -> null {% nothing %} | Expression {% only %}
Simples -> null {% emptyArray %} | SimpleList {% wholeList %}
SimpleList -> Simple {% startList %} | SimpleList "," Simple {% extendSeparated %}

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
Sum -> Product {% only %} | Sum %additive Product {% binary %} | Sum "--" Product {% minusNegated %}
Product -> Unary {% only %} | Product %multiplicative Unary {% binary %}
Unary -> Postfix {% only %} | "!" Unary {% unary %} | "-" Unary {% unary %}

Postfix ->
    %name {% name %}
  | "@old" {% name %}
  | %number {% number %}
  | %constant {% constant %}
  | "malloc" {% malloc %}
  | "malloc" "(" ")" {% malloc %}
  | "(" Expression ")" {% group %}
  | Postfix "->" %name {% field %}
  | Postfix "[" Expression "]" {% element %}
  | Call {% only %}
  | Method {% only %}

Method -> Postfix "." Call {% method %}
Call -> %name "(" Arguments ")" {% call %}
Arguments -> null {% nothing %} | ArgumentList {% only %}
ArgumentList -> Operands {% startList %} | ArgumentList "," Operands {% extendSeparated %}
