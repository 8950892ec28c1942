grammar Langshaw

// The syntax of a `.lsh` file. The editor shows a rule's doc comment when you hover over a keyword of that rule.
//
// Three things are settled before the parser sees the tokens, because a grammar cannot say them:
// - Which line is the TITLE, and where an item ends. The parser gets an EOL just there. (syntax/layout.ts)
// - Which comments are requirements or types. (syntax/requirement-lines.ts and type-lines.ts)
// - Where a word such as `never` or `each` is a keyword. Elsewhere it is a NAME. (the same file, and syntax/quantifiers.ts)
// Some rules are checks in validation/ instead, so that the rest of a file can still be read. For example, a protocol
// needs a title and the sections `who`, `what` and `do`.

entry Document:
    RequirementLine* (name=TITLE RequirementLine*)? sections+=Section*;

// The keyword that is assigned to `word` opens a section.
Section:
    WhoSection | WhatSection | DoSection | SaysoSection | NonoSection | NogoSection;

/** Lists the roles. One agent plays each role in an enactment. */
WhoSection:
    word='who' ':'? ((roles+=Role (',' roles+=Role)* ','?)? EndOfItem)+;

/**
 * Names the keys, and says when an enactment is complete. The protocol is live if every enactment can only end with
 * all these clauses met, for each binding of the keys that are named here.
 */
WhatSection:
    word='what' ':'? ((clauses+=Condition (',' clauses+=Condition)* ','?)? EndOfItem)+;

/**
 * Lists the actions of each role, as in `Buyer: Order(ID, item)`. An action binds its attributes, and waits for the
 * actions that it names.
 */
DoSection:
    word='do' ':'? (items+=Performance? EndOfItem)+;

/**
 * Says which roles may bind each attribute, as in `Buyer > Seller: item`. Any other role must wait until the
 * attribute is bound.
 */
SaysoSection:
    word='sayso' ':'? (items+=Sayso? EndOfItem)+;

/**
 * Lists actions that must never both happen. Each blocks the other once it is performed. The protocol is unsafe if
 * two roles can perform them at once.
 */
NonoSection:
    word='nono' ':'? (items+=Nono? EndOfItem)+;

/** Lists one-way conflicts. `A -/> B` rules B out once A is performed. A may still follow B, and both may happen at once. */
NogoSection:
    word='nogo' ':'? ((items+=Nogo (',' items+=Nogo)* ','?)? EndOfItem)+;

fragment EndOfItem:
    EOL RequirementLine*;

Role:
    name=NAME;

Performance:
    role=[Role:NAME] ':' actions+=Action (','? actions+=Action)* ','?;

Action:
    name=NAME '(' (parameters+=Parameter (',' parameters+=Parameter)* ','?)? ')';

Parameter infers Condition:
    quantifier=(Each | One | Some)? Options;

/**
 * Waits until this holds for every binding of an inner key, as in `Ship(Order, Close, each Pack or Drop)`. An action
 * must also wait for one that closes the key, so that no further binding can start.
 */
Each returns string:
    'each';

/** Lets the action happen for one binding of this key at most, as in `Award(Task, one Bid, Propose)`. */
One returns string:
    'one';

/** Waits until this holds for any one binding of an inner key. A plain name means the same, and this says it on purpose. */
Some returns string:
    'some';

Condition:
    Options;

/** One side must be bound. Inside an action it waits for either, and binds neither. */
fragment Options:
    options+=Conjunction ('or' options+=Conjunction)*;

/** Both sides must be bound. It binds tighter than `or`. A comma means the same. */
Conjunction:
    parts+=(Term | Group) ('and' parts+=(Term | Group))*;

type Part = Term | Group;

Group:
    '(' parts+=Condition (',' parts+=Condition)* ','? ')';

/** Marks an attribute that tells one enactment from another, or one bid or line from the next. Any role may bind a key. */
Term:
    target=[Bindable:NAME] key?='key'?;

// An attribute has no declaration. Its first use in an action stands for it.
type Bindable = Action | Term;

/** Ranks roles, highest first. When two attempt to bind the attribute at once, the higher one succeeds and the other does nothing. */
Sayso:
    ranking+=[Role:NAME] ('>' ranking+=[Role:NAME])* ':'
    attributes+=[Bindable:NAME] (',' attributes+=[Bindable:NAME])* ','?;

Nono:
    actions+=[Action:NAME] (','? actions+=[Action:NAME])+ ','?;

/** Once the action on the left is performed, the one on the right cannot happen. */
Nogo:
    source=[Action:NAME] ARROW target=[Action:NAME];

/** Starts a requirement: something that the protocol must allow or rule out. To other tools it is a comment. */
fragment RequirementLine:
    '#@' requirements+=Requirement EOL;

Requirement:
    Possible | Never | Always | OnlyAfter | Sees | NeverSees | OptionalActions | TypeDeclaration;

/**
 * Lets a role decline these actions, as in `optional Recall, Complain`. An enactment can then end without them. Each
 * other action is obligatory: its role performs it whenever it can.
 */
OptionalActions:
    'optional' actions+=[Action:NAME] ((',' | 'and')? actions+=[Action:NAME])*;

/**
 * Says what values these attributes may have, as in `type price, fee: decimal`. A type is `text`, `boolean`, `integer`,
 * `number`, `decimal`, `date`, `time`, a choice such as `"sea" or "air"`, a list or a record. Agents and audits check it.
 */
TypeDeclaration:
    'type' attributes+=[Bindable:NAME] (',' attributes+=[Bindable:NAME])* ':' type=Type;

Type:
    ScalarType | ChoiceType | ListType | RecordType;

ScalarType:
    scalar=NAME;

/** The value is one of these texts. */
ChoiceType:
    choices+=STRING ('or' choices+=STRING)*;

/** A list of any length, as in `[text]`. */
ListType:
    '[' item=Type ']';

/** A record with just these fields, as in `{ street: text, note?: text }`. */
RecordType:
    '{' fields+=Field (',' fields+=Field)* ','? '}';

/** This field may be left out. */
Field:
    label=NAME isOptional?='?'? ':' type=Type;

/** Requires that some enactment can end with this, as in `possible Refund and not Ship`. */
Possible:
    'possible' expression=Expression;

/** Requires that no enactment ends with this, as in `never Pay and Decline`. */
Never:
    'never' expression=Expression;

/** Requires that every enactment ends with this, as in `always Pay or not Ship`. */
Always:
    'always' expression=Expression;

/** Requires that the action cannot happen until the condition is met, as in `Ship only after Pay or Waive`. */
OnlyAfter:
    action=[Action:NAME] 'only' 'after' quantifier=(Each | Some)? expression=Expression;

/**
 * Requires that the role gets these values, or hears of these actions, in the compiled BSPL, as in
 * `Buyer sees tracking`. The compiler adds a copy.
 */
Sees:
    role=[Role:NAME] 'sees' attributes+=[Bindable:NAME] ((',' | 'and') attributes+=[Bindable:NAME])*;

/** Requires that no BSPL message carries these values to the role, as in `Bank never sees address`. The compiler routes around it. */
NeverSees:
    role=[Role:NAME] 'never' 'sees' attributes+=[Bindable:NAME] ((',' | 'and') attributes+=[Bindable:NAME])*;

// The questions of `langshaw find` are expressions too. Only those may use a comma, for a loose "and".
Expression:
    parts+=Alternatives (',' parts+=Alternatives)*;

/** One side must be true. */
Alternatives:
    options+=Operands ('or' options+=Operands)*;

/** Both sides must be true. It binds tighter than `or`. */
Operands:
    operands+=Operand ('and' operands+=Operand)*;

/** True where the action does not happen, or the attribute is not bound. */
Operand:
    negations+='not'* (target=[Bindable:NAME] | '(' inner=Expression ')');

// Word processors and slides break lines with U+000B, U+000C, U+0085, U+2028 and U+2029.
terminal EOL: /\r\n?|[\n\v\f\u0085\u2028\u2029]/;
hidden terminal SPACE: /[\t \u00A0\u1680\u2000-\u200B\u200E\u200F\u202F\u205F\u2060\u3000\uFEFF]+/;
terminal NAME: /@?[\p{L}\p{N}_](?:[\p{L}\p{N}\p{M}_\u200C\u200D]|[-@]+(?=[\p{L}\p{N}_]))*/u;
hidden terminal COMMENT: /(?:#|\/\/)[^\r\n\v\f\u0085\u2028\u2029]*/;
terminal ARROW: /-\/>|\u219B|\u2192\u0338/;
terminal STRING: /"[^"]*"/;
terminal TITLE: /[^\r\n\v\f\u0085\u2028\u2029]+/;
