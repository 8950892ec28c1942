// What a reviewer is shown: the changes between two versions, and a page to share. All that other packages may use.
export { type Changes, changesAsJson, type ChangesJson, compareTexts } from './changes/compare';
export { type CheckedText, fullyChecked } from './checked-text';
export { type Dossier, dossierOf } from './dossier';
export { markdownOf } from './markdown';
export { Checkout } from './node/checkout';
export { reportPage } from './page';
export { type Item, type Section, sectionsOf, verdictOn } from './sections';

export { GitProblem } from './node/git';

export { gitFolderOf } from './node/working-tree';
