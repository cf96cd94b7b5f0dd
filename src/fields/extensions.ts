/** The schemas that every file of fiboa 0.3 names. */
export const CORE_SCHEMAS = [
  'https://vecorel.org/specification/v0.1.0/schema.yaml',
  'https://fiboa.org/specification/v0.3.0/schema.yaml',
];

/** The extensions that have terms of their own: how their properties start, and which every field must have. */
export const EXTENSIONS = [
  {
    prefix: 'admin:',
    required: ['admin:country_code'],
    url: 'https://vecorel.org/administrative-division-extension/v0.1.0/schema.yaml',
  },
  {
    prefix: 'crop:',
    required: ['crop:code', 'crop:code_list'],
    url: 'https://fiboa.org/crop-extension/v0.2.0/schema.yaml',
  },
  { prefix: 'hcat:', required: [], url: 'https://fiboa.org/hcat-extension/v0.3.0/schema.yaml' },
  { prefix: 'flik', required: ['flik'], url: 'https://fiboa.org/flik-extension/v0.2.0/schema.yaml' },
  { prefix: 'inspire:', required: ['inspire:id'], url: 'https://fiboa.github.io/inspire-extension/v0.3.0/schema.yaml' },
];

/**
 * An export puts this before the name of a second column, with what fiboa's own column cannot hold: an id that repeats,
 * or a measure with more digits than a 32-bit float has.
 */
export const EXACT = 'fieldgraph:';
