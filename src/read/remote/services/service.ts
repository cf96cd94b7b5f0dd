import type { IncomingMessage } from 'node:http';
import type { About } from '../../../fields/metadata.js';
import { Failure } from '../failure.js';

/** How many features a request asks for. A server may give fewer. */
export const PAGE_SIZE = 1000;

/** GeoServer makes up such ids anew for each request, if a table has no key. */
export const PASSING_ID = /\.fid-[-0-9a-f]+_[-0-9a-f]+_[-0-9a-f]+/;

export interface Feature {
  /** As it is written to the gathered file. */
  text: string;
  /** What stays the same wherever in an answer it stands. */
  identity: string;
  /** Its coordinates. */
  shape: string;
}

/** What a page says beside its features. */
export interface Envelope {
  matched?: number | undefined;
  more?: boolean | undefined;
  next?: string | undefined;
  /** What ends the gathered file, if this is its first page. */
  end: string;
}

/** How the pages of a kind of service are read, and joined in one file. */
export interface PageFormat {
  extension: string;
  accept: string;
  start: string;
  separator: string;
  /** Hands the features to `add` as they arrive. `before` goes to the file if they are its first. */
  read(message: IncomingMessage, add: (features: Feature[], before?: string) => void): Promise<Envelope>;
}

export interface Page extends Envelope {
  url: URL;
  features: number;
  /** Those that no earlier page had. Only they are kept. */
  fresh: number;
  /** A digest of all their coordinates. */
  shapes: string;
}

/** Fetches a page into the gathered file. */
export type Take = (url: URL, retries?: number) => Promise<Page>;

export interface Gathering {
  take: Take;
  /** Says how many features there are to be. */
  expect(total: number | undefined): void;
  note(message: string): void;
}

/** A way to get all of a layer. It fails with a `Shortfall` if it cannot show that it has. */
export type Way = (gathering: Gathering) => Promise<void>;

export class Shortfall extends Failure {
  constructor(message: string) {
    super(message, { kind: 'refused' });
  }
}

export interface ServiceLayer {
  name: string;
  about: About;
  format: PageFormat;
  /** Each is tried if those before it fall short. */
  ways: Way[];
  /** The XML Schema of its GML. */
  schema?: Buffer | undefined;
}

export interface Choice {
  /** What `--layer` may call it, the plainest first. */
  names: string[];
  title?: string | undefined;
  /** False if the service says that it has other geometries, or none. */
  polygons?: boolean | undefined;
  open(): Promise<ServiceLayer>;
}

/** What a service offers at a URL. */
export interface Offer {
  choices: Choice[];
  /** The URL itself names the layer. */
  named: boolean;
}
