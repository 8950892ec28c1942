// The colours of a picture. Each is anything that SVG takes as a colour, such as a CSS variable.

export interface Palette {
  ink: string;
  faint: string;
  paper: string;
  card: string;
  edge: string;
  bad: string;
  good: string;
  caution: string;
  dominance: string;
  /** Taken in turn. A role's name always stands beside its colour. */
  roles: string[];
}

/** For a picture that stands alone. */
export const ON_WHITE: Palette = {
  ink: '#1f2328',
  faint: '#59636e',
  paper: '#ffffff',
  card: '#f6f8fa',
  edge: '#8c959f',
  bad: '#c4161c',
  good: '#1a7f37',
  caution: '#9a6700',
  dominance: '#8250df',
  roles: ['#0969da', '#bc4c00', '#0a7d83', '#bf3989', '#5f6b00', '#6639ba'],
};
