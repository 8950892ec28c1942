grammar Langshaw

// The lexer in syntax/ finds where each item ends and marks the place with END. It drops trailing commas, and
// keeps a broken item from the parser, so that the items after it are read as if it were not there.

entry Document:
    name=TITLE? sections+=Section*;

Section:
    WhoSection | WhatSection | DoSection | SaysoSection | NonoSection | NogoSection;

WhoSection:
    {infer WhoSection} 'who' ':'? (roles+=Role (',' roles+=Role)* END)*;

WhatSection:
    {infer WhatSection} 'what' ':'? (clauses+=Condition (',' clauses+=Condition)* END)*;

DoSection:
    {infer DoSection} 'do' ':'? (items+=Performance END)*;

SaysoSection:
    {infer SaysoSection} 'sayso' ':'? (items+=Sayso END)*;

NonoSection:
    {infer NonoSection} 'nono' ':'? (items+=Nono END)*;

NogoSection:
    {infer NogoSection} 'nogo' ':'? (items+=Nogo (',' items+=Nogo)* END)*;

Role:
    name=NAME;

Performance:
    role=[Role:NAME] ':' actions+=Action (','? actions+=Action)*;

Action:
    name=NAME '(' (parameters+=Condition (',' parameters+=Condition)*)? ')';

Condition:
    options+=Conjunction ('or' options+=Conjunction)*;

Conjunction:
    parts+=Part ('and' parts+=Part)*;

Part:
    Term | Group;

Group:
    '(' parts+=Condition (',' parts+=Condition)* ')';

Term:
    target=[Bindable:NAME] key?='key'?;

// An attribute has no declaration. Its first use in an action stands for it.
type Bindable = Action | Term;

Sayso:
    ranking+=[Role:NAME] ('>' ranking+=[Role:NAME])* ':' attributes+=[Bindable:NAME] (',' attributes+=[Bindable:NAME])*;

Nono:
    actions+=[Action:NAME] (','? actions+=[Action:NAME])+;

Nogo:
    source=[Action:NAME] ARROW target=[Action:NAME];

terminal ARROW: '-/>' | '↛';
terminal NAME: /[\p{L}\p{N}\p{M}_]+(-+[\p{L}\p{N}\p{M}_]+)*/u;
terminal END: /\r\n|\r|\n/;
terminal TITLE: /[^\r\n#]+/;
hidden terminal COMMENT: /(#|\/\/)[^\r\n]*/;
hidden terminal SPACE: /[^\S\r\n]+/;
