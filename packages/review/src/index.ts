// What a reviewer is shown: the changes between two versions, and a page to share. All that other packages may use.
export { type Changes, changesBetween, changesAsJson, type ChangesJson, type CheckedText } from './changes';
export { type Dossier, dossierOf } from './dossier';
export { markdownOf } from './markdown';
export { Commit } from './node/git';
export { reportPage } from './page';
export { type Item, type Section, sectionsOf, verdictOn } from './sections';
