// What the translation starts from: the facts of the source, the actions that can race, and whom each action answers.
import { type Group, groupsOf } from './groups';
import { Replies } from './replies';
import { SourceFacts } from './source-facts';

export class Plan extends SourceFacts {
  readonly groups: Group[] = groupsOf(this);
  readonly replies = new Replies(this);
}
