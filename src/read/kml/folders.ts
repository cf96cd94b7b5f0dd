import type { TextRow } from '../typing/source.js';
import type { XmlElement } from '../xml/records.js';

/**
 * People sort placemarks into folders by crop or by farm, so the folders become a column. It leaves out those that hold
 * all placemarks, which say nothing about one. The rows pass twice: first to find these, and then to get their value.
 */
export class Folders {
  /** Known once all rows have passed. Undefined if the folders tell no placemarks apart, and no mapping asks for them. */
  column: string | undefined;
  readonly #names = new WeakMap<XmlElement, string>();
  #shared: string[] | undefined;
  readonly #wanted: boolean;
  #differ = false;
  #taken = false;

  constructor(wanted: boolean) {
    this.#wanted = wanted;
  }

  noteName({ parent, text }: XmlElement): void {
    // The outermost document's name is the file's.
    if (parent!.parent?.name !== 'kml' || parent!.name === 'Folder') this.#names.set(parent!, text.trim());
  }

  addTo(row: TextRow, placemark: XmlElement, via: string[]): TextRow {
    const inner: string[] = [];
    for (let folder = placemark.parent; folder; folder = folder.parent) inner.unshift(this.#names.get(folder) ?? '');
    const path = [...via, ...inner].filter(Boolean);
    if (this.column === undefined) this.#observe(path, row);
    else {
      const value = path.slice(this.#shared!.length).join('/');
      if (value) row.properties[this.column] = value;
    }
    return row;
  }

  #observe(path: string[], { properties }: TextRow): void {
    this.#taken ||= Object.hasOwn(properties, 'folder');
    this.#shared ??= path;
    const parting = this.#shared.findIndex((name, i) => name !== path[i]);
    this.#differ ||= parting >= 0 || path.length > this.#shared.length;
    if (parting >= 0) this.#shared = this.#shared.slice(0, parting);
  }

  settle(): void {
    if (this.column || !(this.#differ || this.#wanted)) return;
    if (!this.#differ) this.#shared = this.#shared?.slice(0, -1);
    this.column = this.#taken ? 'kml_folder' : 'folder';
  }
}
