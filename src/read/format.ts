import type { Layer, Place, ReadContext, Source } from './source.js';

export interface Format {
  name: string;
  /** `bytes` is the start of the file in Latin-1, and `text` the same decoded. */
  recognises(bytes: string, text: string): boolean;
  /** Other files look like it too, so in a folder or an archive it counts only where nothing else does. */
  doubtful?(text: string): boolean;
  layers(place: Place, context: ReadContext): Promise<Layer[]>;
}

/** The layers of a format that has one table in a file. */
export function single(name: string, open: (place: Place, context: ReadContext) => Promise<Source>): Format['layers'] {
  return async (place, context) => [
    {
      name: place.label.replace(/^.*[/\\]|\.\w+$/g, ''),
      file: place.label,
      geometry: 'any',
      structure: name,
      open: () => open(place, context),
    },
  ];
}
