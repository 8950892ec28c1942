// Protocols of any size, as text, for the benchmark and the tests. Each takes about the number of actions to have.

interface Parts {
  name: string;
  who: string[];
  what: string;
  actions: string[];
  sayso?: string[];
  nono?: string[];
  nogo?: string[];
}

function write({ name, who, what, actions, sayso = [], nono = [], nogo = [] }: Parts): string {
  const sections = Object.entries({ do: actions, sayso, nono, nogo }).map(
    ([word, items]) => `${word}\n${items.map((item) => `  ${item}\n`).join('')}`,
  );
  return `${name}\nwho ${who.join(', ')}\nwhat ID key, ${what}\n${sections.join('')}`;
}

function upTo(count: number): number[] {
  return Array.from({ length: Math.max(1, Math.floor(count)) }, (_, index) => index + 1);
}

/** Two roles take turns. */
export function chain(size: number): string {
  const actions = upTo(size).map((i) => `${i % 2 ? 'North' : 'South'}: Hop${i}(ID${i > 1 ? `, Hop${i - 1}` : ''})`);
  return write({ name: 'Chain', who: ['North', 'South'], what: `Hop${size}`, actions });
}

/** At each stage an inspector passes the work or scraps it. */
export function pipeline(size: number): string {
  const stages = upTo(size / 3);
  return write({
    name: 'Pipeline',
    who: ['Maker', 'Inspector'],
    what: [`Pass${stages.length}`, ...stages.map((i) => `Scrap${i}`)].join(' or '),
    actions: stages.flatMap((i) => [
      `Maker: Make${i}(ID, part${i}${i > 1 ? `, Pass${i - 1}` : ''})`,
      `Inspector: Pass${i}(ID, part${i})`,
      `Inspector: Scrap${i}(ID, part${i})`,
    ]),
    sayso: stages.map((i) => `Maker: part${i}`),
    nono: stages.map((i) => `Pass${i} Scrap${i}`),
  });
}

/** Members vote independently, and the chair waits for them all. */
export function committee(size: number): string {
  const members = upTo(size / 2 - 1);
  return write({
    name: 'Committee',
    who: ['Chair', ...members.map((i) => `Member${i}`)],
    what: 'Close',
    actions: [
      'Chair: Move(ID)',
      ...members.flatMap((i) => [`Member${i}: Aye${i}(ID, Move)`, `Member${i}: Nay${i}(ID, Move)`]),
      `Chair: Close(ID, ${members.map((i) => `Aye${i} or Nay${i}`).join(', ')})`,
    ],
    nono: members.map((i) => `Aye${i} Nay${i}`),
  });
}

/** For each term, two roles contend and a ranking keeps their `nono` safe. With `flaw`, the last has no ranking. */
export function haggle(size: number, flaw = false): string {
  const terms = upTo(size / 3);
  const own = (i: number): string => (flaw && i === terms.length ? '' : `, term${i}`);
  return write({
    name: 'Haggle',
    who: ['Union', 'Firm', 'Clerk'],
    what: `Note${terms.length}`,
    actions: terms.flatMap((i) => {
      const after = i > 1 ? `, Note${i - 1}` : '';
      return [
        `Union: Demand${i}(ID${after}, term${i})`,
        `Firm: Grant${i}(ID${after}${own(i)})`,
        `Clerk: Note${i}(ID, Demand${i} or Grant${i})`,
      ];
    }),
    sayso: terms.map((i) => `${i % 2 ? 'Union > Firm' : 'Firm > Union'}: term${i}`),
    nono: terms.map((i) => `Demand${i} Grant${i}`),
  });
}

/** Neighbours in a ring block each other by `nogo`, so joint steps matter. */
export function ring(size: number): string {
  const posts = upTo(size / 2);
  const next = (i: number): number => (i % posts.length) + 1;
  return write({
    name: 'Ring',
    who: posts.map((i) => `Post${i}`),
    what: posts.map((i) => `Log${i}`).join(' or '),
    actions: posts.flatMap((i) => [`Post${i}: Signal${i}(ID)`, `Post${i}: Log${i}(ID, Signal${i})`]),
    nogo: posts.map((i) => `Signal${i} -/> Signal${next(i)}`),
  });
}

/** Each keeper takes a watch or a rest, and a rest rules out the next keeper's. */
export function rota(size: number): string {
  const keepers = upTo(size / 2);
  return write({
    name: 'Watches',
    who: ['Mate', ...keepers.map((i) => `Keeper${i}`)],
    what: keepers.map((i) => `Rest${i} or Watch${i}`).join(', '),
    actions: ['Mate: Call(ID)', ...keepers.map((i) => `Keeper${i}: Rest${i}(ID, Call) Watch${i}(ID, Call)`)],
    nono: keepers.map((i) => `Rest${i} Watch${i}`),
    nogo: keepers.slice(1).map((i) => `Rest${i - 1} -/> Rest${i}`),
  });
}

/** Hard on purpose: it is safe only because there is one guest more than there are seats, and no reduction sees that. */
export function seating(seats: number): string {
  const [guests, places] = [upTo(seats + 1), upTo(seats)];
  const seated = guests.map((guest) => places.map((seat) => `Seat${guest}-${seat}`).join(' or '));
  return write({
    name: 'Seating',
    who: ['Usher', 'Cook'],
    what: 'Close',
    actions: [
      ...guests.flatMap((guest) => places.map((seat) => `Usher: Seat${guest}-${seat}(ID)`)),
      `Cook: Serve(ID, ${seated.join(', ')})`,
      'Usher: Close(ID)',
    ],
    nono: [...places.map((seat) => guests.map((guest) => `Seat${guest}-${seat}`).join(' ')), 'Serve Close'],
  });
}

/** Each supplier and the buyer settle one deal, and no deal depends on another. */
export function suppliers(size: number): string {
  const deals = upTo(size / 3 - 1);
  return write({
    name: 'Suppliers',
    who: ['Buyer', ...deals.map((i) => `Supplier${i}`)],
    what: deals.map((i) => `Take${i} or Leave${i}`).join(', '),
    actions: [
      'Buyer: Announce(ID)',
      ...deals.flatMap((i) => [
        `Supplier${i}: Offer${i}(ID, Announce, price${i})`,
        `Buyer: Take${i}(ID, price${i})`,
        `Buyer: Leave${i}(ID, price${i})`,
      ]),
    ],
    sayso: deals.map((i) => `Supplier${i}: price${i}`),
    nono: deals.map((i) => `Take${i} Leave${i}`),
  });
}

/** Actions wait for earlier ones, and block others of their role, all at random. */
export function dense(size: number, seed: number): string {
  let state = seed;
  const below = (bound: number): number => (state = (48271 * state + 11) % 2147483647) % bound;
  const roles = upTo(4).map((i) => `Role${i}`);
  const choice = (bound: number, count: number): string =>
    [...new Set(upTo(count).map(() => `A${1 + below(bound)}`))].join(' or ');
  const waits = (i: number): string[] => (i <= size / 10 ? [] : upTo(1 + below(2)).map(() => choice(i - 1, 3)));
  const rivalOf = (i: number): number => 1 + ((i - 1 + roles.length * (1 + below(size / roles.length - 1))) % size);
  const pairs = upTo(size).map((i) => [i, rivalOf(i)].sort((a, b) => a - b));
  return write({
    name: 'Dense',
    who: roles,
    what: choice(size, size / 10),
    actions: upTo(size).map((i) => `${roles[i % roles.length]}: A${i}(${['ID', ...new Set(waits(i))].join(', ')})`),
    nono: [...new Set(pairs.map(([a, b]) => `A${a} A${b}`))],
  });
}

/**
 * A case has items, and an item has parts. Work goes down these levels and up again. On the way roles choose between
 * two actions, share a ranked attribute, or call a step off. The seed decides where.
 */
export function layered(size: number, seed: number): string {
  let state = seed;
  const below = (bound: number): number => (state = (48271 * state + 11) % 2147483647) % bound;
  const roles = ['Client', 'Agent', 'Works'];
  const keys = ['ID', 'ID, Item key', 'ID, Item, Part key'];
  const levels = [0, 1, 2, 2, 1, 0];
  const parts = { actions: ['Client: Open(ID)'], sayso: [] as string[], nono: [] as string[], nogo: [] as string[] };
  const steps = ['Open'];
  for (let i = 1; parts.actions.length < size; i++) {
    const own = keys[levels[Math.floor((levels.length * parts.actions.length) / size)]];
    const [role, other] = [roles[i % 3], roles[(i + 1 + below(2)) % 3]];
    const earlier = steps[Math.max(0, steps.length - 2 - below(6))];
    const list = [own, ...new Set([steps[steps.length - 1], ...(below(2) === 0 ? [earlier] : [])])].join(', ');
    const kind = below(8);
    if (kind < 2) {
      parts.actions.push(`${role}: Yes${i}(${list})`, `${role}: No${i}(${list})`);
      parts.nono.push(`Yes${i} No${i}`);
    } else if (kind === 2) {
      parts.actions.push(`${role}: Yes${i}(${list}, term${i})`, `${other}: No${i}(${list}, term${i})`);
      parts.sayso.push(`${role} > ${other}: term${i}`);
      parts.nono.push(`Yes${i} No${i}`);
    } else if (kind === 3) {
      parts.actions.push(`${role}: Yes${i}(${list})`, `${other}: No${i}(${list})`);
      parts.nogo.push(`No${i} -/> Yes${i}`);
    } else parts.actions.push(`${role}: Step${i}(${list})`);
    steps.push(kind < 4 ? `Yes${i} or No${i}` : `Step${i}`);
  }
  return write({ name: 'Layered', who: roles, what: steps[steps.length - 1], ...parts });
}

/** 25 actions: a shipment has pallets, and a pallet has cartons. Each level waits for the one inside it. */
export const NESTED = write({
  name: 'Shipment',
  who: ['Shipper', 'Depot', 'Carrier', 'Customs'],
  what: 'Pallet key, Load or Hold, Deliver or Recall',
  actions: [
    'Shipper: Book(ID, route)',
    'Carrier: Quote(ID, route, rate)',
    'Shipper: Agree(ID, rate)',
    'Depot: Build(ID, Pallet, Agree)',
    'Shipper: Hand(ID, Pallet, Carton key, Build, goods)',
    'Depot: Weigh(ID, Pallet, Carton, goods, weight)',
    'Depot: Stack(ID, Pallet, Carton, weight)',
    'Depot: Reject(ID, Pallet, Carton, weight)',
    'Shipper: Repack(ID, Pallet, Carton, Reject)',
    'Depot: Label(ID, Pallet, Carton, Stack or Repack)',
    'Depot: Wrap(ID, Pallet, Label)',
    'Shipper: Declare(ID, Pallet, Wrap, value)',
    'Customs: Clear(ID, Pallet, value)',
    'Customs: Inspect(ID, Pallet, value)',
    'Customs: Release(ID, Pallet, Inspect)',
    'Customs: Hold(ID, Pallet, Inspect)',
    'Carrier: Load(ID, Pallet, Clear or Release)',
    'Carrier: Depart(ID, Load)',
    'Carrier: Recall(ID, Hold)',
    'Carrier: Deliver(ID, Depart)',
    'Shipper: Sign(ID, Deliver)',
    'Carrier: Invoice(ID, Sign, total)',
    'Shipper: Pay(ID, total)',
    'Carrier: Refund(ID, Recall)',
    'Depot: Archive(ID, Pay or Refund)',
  ],
  sayso: ['Shipper: route, goods, value', 'Carrier: rate, total', 'Depot: weight'],
  nono: ['Stack Reject', 'Clear Inspect', 'Release Hold', 'Depart Recall'],
});

/** Six actions, three roles, two ranked attributes: the size of the paper's Purchase. */
export const SMALL = write({
  name: 'Charter',
  who: ['Traveller', 'Broker', 'Skipper'],
  what: 'Decline or Sail',
  actions: [
    'Traveller: Enquire(ID, route)',
    'Broker: Propose(ID, route, fare)',
    'Traveller: Book(ID, route, fare, party)',
    'Traveller: Decline(ID, Propose)',
    'Broker: Brief(ID, Book, route, party, berth)',
    'Skipper: Sail(ID, Brief, route, party)',
  ],
  sayso: ['Traveller > Broker: route', 'Broker > Traveller: fare', 'Traveller: party', 'Broker: berth'],
  nono: ['Book Decline', 'Decline Sail'],
});

/** 30 actions: a shipment has pallets, and a pallet has cartons. Each level waits for all of the one inside it. */
export const GATHERED = `Gathered Shipment
who Shipper, Carrier, Customs
what ID key, Receipt
do
  Shipper: Ask(ID) Book(ID, Offer) Close(ID, Load) Pay(ID, Invoice) Rate(ID, Receipt)
  Carrier: Offer(ID, Ask) Confirm(ID, Book) Sail(ID, Close, each Clear or Hold) Arrive(ID, Sail)
  Carrier: Invoice(ID, Arrive, each Deliver or Hold) Receipt(ID, Pay)
  Shipper: Load(ID, Pallet key, Confirm) Wrap(ID, Pallet, Pack) Declare(ID, Pallet, Weigh)
  Carrier: Place(ID, Pallet, Load) Weigh(ID, Pallet, Wrap, each Stow or Return) Unload(ID, Pallet, Arrive, Clear)
  Carrier: Deliver(ID, Pallet, Unload)
  Customs: Clear(ID, Pallet, Declare) Hold(ID, Pallet, Declare) Sample(ID, one Pallet, Clear) Report(ID, Pallet, Sample)
  Shipper: Pack(ID, Pallet, Carton key, Place) Label(ID, Pallet, Carton, Pack) Credit(ID, Pallet, Carton, Return)
  Carrier: Scan(ID, Pallet, Carton, Label) Pass(ID, Pallet, Carton, Scan) Fail(ID, Pallet, Carton, Scan)
  Carrier: Stow(ID, Pallet, Carton, Pass) Return(ID, Pallet, Carton, Fail)
nono
  Clear Hold
  Pass Fail
nogo Close -/> Load, Wrap -/> Pack
`;
