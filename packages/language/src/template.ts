// The protocol that a new file starts from. It is safe and live as it stands.

/** In the snippet syntax of LSP. */
export const PROTOCOL_SNIPPET = `\${1:My Protocol}

who \${2:Client}, \${3:Provider}
what ID key, \${4:Agree} or \${5:Refuse}

do
  \${2:Client}: \${6:Request}(ID, \${7:task})
  \${3:Provider}: \${4:Agree}(ID, \${6:Request}, \${8:price})
  \${3:Provider}: \${5:Refuse}(ID, \${6:Request})

sayso
  \${2:Client}: \${7:task}
  \${3:Provider}: \${8:price}

nono
  \${4:Agree} \${5:Refuse}
`;
