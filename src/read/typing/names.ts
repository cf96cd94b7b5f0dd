// What a column's name says about its numbers. The words are model-labelled, in the languages of those who publish fields.

/** Whole words, and after them the ends of compounds. */
const CODE = words(
  'id ids uid gid fid oid pk key ref no nr nro num number numero cod code codes cd kod kood kodas kods sifra zip plz cp ' +
    'name nom nome nombre naam navn nazwa nazev title label description folder class type version ver revision ' +
    'ident identifier identifiant flik tunnus',
  'code codigo codice kode koodi nummer number numero nr kennung ident tunnus schluessel schlussel name',
);

/** A column that is called after the thing holds its number, unless its name says that it measures it. */
const THING = words(
  'parcel parcels parcelle parcela parcelas particella perceel plot lot field block blok bloc bloque ilot recinto poligono ' +
    'schlag teilschlag feld flur flurstueck flurstuck mark skifte teig lohko dzialka dil ctverec talhao section sheet ' +
    'foglio paddock tract crop culture cultivo gewas kultur zone',
  'schlag block parzelle',
);

const AREA = words(
  'area ha hectare hectares acre acres m2 sqm km2 qm size surface surf superficie sup superf opp oppervlak ' +
    'yta ala pindala plotas platiba pow powierzchnia vymera povrsina terulet',
  'flaeche flache groesse grosse areal area oppervlakte',
);

const MEASURE = words(
  'm km cm mm ft kg t dt g l ton tons tonnes bu pct percent share rate ratio length len leng width height depth ' +
    'perimeter perim distance slope elevation altitude weight mass volume amount yield price cost eur usd value ' +
    'mean avg min max sum total ph ndvi moisture temp temperature rain lat lon lng latitude longitude x y ' +
    'rendement rendimiento resa opbrengst udbytte plon vynos prix precio poids peso pente',
  'ertrag menge preis gewicht laenge lange umfang anteil',
);

const DATE = words(
  'date datum dato data fecha day tag sown sowing planted harvest harvested semis aussaat',
  'datum date',
);

function words(whole: string, endings: string): RegExp {
  return new RegExp(` (?:${whole.replaceAll(' ', '|')}) |(?:${endings.replaceAll(' ', '|')}) `);
}

export type Role = 'code' | 'measure' | undefined;

/** In lower case and without accents, each between spaces. */
function wordsIn(name: string): string {
  return ` ${name
    .replace(/(?<=\p{Ll})(?=\p{Lu})(?!H\b)/gu, ' ')
    .toLowerCase()
    .replace(/ß/g, 'ss')
    .replace(/ł/g, 'l')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .replace(/(?<=\p{L}{3})\d+\b/gu, '')
    .trim()} `;
}

export function namesDate(name: string): boolean {
  return DATE.test(wordsIn(name));
}

/** "yield_kg_ha" is none. */
export function namesArea(name: string): boolean {
  return AREA.test(wordsIn(name)) && !MEASURE.test(wordsIn(name));
}

export function roleOf(name: string): Role {
  const text = wordsIn(name);
  const [code, measure] = [CODE.exec(text), AREA.exec(text) ?? MEASURE.exec(text)];
  // "area_code" is a code, and "ref_area" a measure.
  if (code && measure) return code.index > measure.index || / (id|cod|code) /.test(text) ? 'code' : 'measure';
  if (measure) return 'measure';
  return code || THING.test(text) ? 'code' : undefined;
}
