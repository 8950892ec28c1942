// What each keyword means, for hover and completion.
import type { SectionWord } from '../syntax/tokens';

export const KEYWORDS: Record<SectionWord | 'key' | 'and' | 'or' | 'arrow' | '>', string> = {
  who: 'Lists the roles. One agent plays each role in an enactment.',
  what: 'Names the keys, and says when an enactment is complete. The protocol is live if every enactment can only end with all these clauses met.',
  do: 'Lists the actions of each role, as in `Buyer: Order(ID, item)`. An action binds its attributes, and waits for the actions that it names.',
  sayso:
    'Says which roles may bind each attribute, as in `Buyer > Seller: item`. Any other role must wait until the attribute is bound.',
  nono: 'Lists actions that must never both happen. Each blocks the other once it is performed. The protocol is unsafe if two roles can perform them at once.',
  nogo: 'Lists one-way conflicts. `A -/> B` rules B out once A is performed. A may still follow B, and both may happen at once.',
  key: 'StampSet an attribute that tells one enactment from another. Any role may bind a key.',
  and: 'Both sides must be bound. It binds tighter than `or`. A comma means the same.',
  or: 'One side must be bound. Inside an action it waits for either, and binds neither.',
  arrow: 'Once the action on the left is performed, the one on the right cannot happen.',
  '>': 'Ranks roles, highest first. When two attempt to bind the attribute at once, the higher one succeeds and the other does nothing.',
};
