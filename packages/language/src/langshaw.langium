grammar Langshaw

// This file alone says what is legal. A doc comment is what the editor shows for the keyword in its rule.
// syntax/layout.ts supplies the two things that a grammar cannot say: which line is the TITLE, and which line
// ends close an item. Only those reach the parser as EOL.

entry Document:
    name=TITLE? sections+=Section*;

// The keyword that is assigned to `word` opens a section.
Section:
    WhoSection | WhatSection | DoSection | SaysoSection | NonoSection | NogoSection;

/** Lists the roles. One agent plays each role in an enactment. */
WhoSection:
    word='who' ':'? ((roles+=Role (',' roles+=Role)* ','?)? EOL)+;

/**
 * Names the keys, and says when an enactment is complete. The protocol is live if every enactment can only end with
 * all these clauses met, for each binding of the keys that are named here.
 */
WhatSection:
    word='what' ':'? ((clauses+=Condition (',' clauses+=Condition)* ','?)? EOL)+;

/**
 * Lists the actions of each role, as in `Buyer: Order(ID, item)`. An action binds its attributes, and waits for the
 * actions that it names.
 */
DoSection:
    word='do' ':'? (items+=Performance? EOL)+;

/**
 * Says which roles may bind each attribute, as in `Buyer > Seller: item`. Any other role must wait until the
 * attribute is bound.
 */
SaysoSection:
    word='sayso' ':'? (items+=Sayso? EOL)+;

/**
 * Lists actions that must never both happen. Each blocks the other once it is performed. The protocol is unsafe if
 * two roles can perform them at once.
 */
NonoSection:
    word='nono' ':'? (items+=Nono? EOL)+;

/** Lists one-way conflicts. `A -/> B` rules B out once A is performed. A may still follow B, and both may happen at once. */
NogoSection:
    word='nogo' ':'? ((items+=Nogo (',' items+=Nogo)* ','?)? EOL)+;

Role:
    name=NAME;

Performance:
    role=[Role:NAME] ':' actions+=Action (','? actions+=Action)* ','?;

Action:
    name=NAME '(' (parameters+=Condition (',' parameters+=Condition)* ','?)? ')';

/** One side must be bound. Inside an action it waits for either, and binds neither. */
Condition:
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

// Word processors and slides break lines with U+000B, U+000C, U+0085, U+2028 and U+2029.
terminal EOL: /\r\n?|[\n\v\f\u0085\u2028\u2029]/;
hidden terminal SPACE: /[\t \u00A0\u1680\u2000-\u200B\u200E\u200F\u202F\u205F\u2060\u3000\uFEFF]+/;
terminal NAME: /[\p{L}\p{N}_](?:[\p{L}\p{N}\p{M}_\u200C\u200D]|-+(?=[\p{L}\p{N}_]))*/u;
hidden terminal COMMENT: /(?:#|\/\/)[^\r\n\v\f\u0085\u2028\u2029]*/;
terminal ARROW: /-\/>|\u219B|\u2192\u0338/;
terminal TITLE: /[^\r\n\v\f\u0085\u2028\u2029]+/;
