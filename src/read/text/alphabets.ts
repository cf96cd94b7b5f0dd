// The letters outside ASCII that each language needs, and the code pages that it was written in before Unicode.

export interface Alphabet {
  /** In lower case. */
  letters: string;
  /** The likeliest first: that of Windows, then those of ISO, DOS and the Mac. */
  encodings: string[];
  /** ISO 3166-1 codes. */
  countries: string[];
}

const WESTERN = 'windows-1252 cp850 macintosh';
const CENTRAL = 'windows-1250 iso-8859-2 cp852';
const BALTIC = 'windows-1257 iso-8859-4 cp775';
const CYRILLIC = 'windows-1251 cp866 koi8-u iso-8859-5';

const range = (first: number, last: number): string =>
  String.fromCodePoint(...Array.from({ length: last - first + 1 }, (_, i) => first + i));

/** Where the bytes fit several alike, and the country does not decide, the first counts. */
const TABLE: [letters: string, encodings: string, countries: string][] = [
  ['äöüß', WESTERN, 'DE AT CH LI LU BE IT'],
  ['àâæçéèêëîïôœùûüÿ', WESTERN, 'FR BE CH LU CA MC RE GP MQ GF SN CI ML BF NE CM MG CD MA DZ TN'],
  ['áéíñóúüºªàèòïç', WESTERN, 'ES MX AR CL CO PE UY PY BO EC VE CR GT HN NI PA CU DO SV AD'],
  ['áàâãçéêíóôõúºª', WESTERN, 'PT BR AO MZ'],
  ['àèéìòù', WESTERN, 'IT CH MT'],
  ['éëïèöüóá', WESTERN, 'NL BE'],
  ['æøåé', `${WESTERN} cp865`, 'DK NO'],
  ['åäöé', WESTERN, 'SE FI AX'],
  ['áéíóúâêô', WESTERN, 'IE GB US AU NZ ZA'],
  ['áðéíóúýþæöø', WESTERN, 'IS FO'],
  ['áčďéěíňóřšťúůýž', CENTRAL, 'CZ'],
  ['áäčďéíĺľňóôŕšťúýž', CENTRAL, 'SK'],
  ['ąćęłńóśźż', CENTRAL, 'PL'],
  ['áéíóöőúüű', CENTRAL, 'HU RO SK'],
  ['čćđšž', CENTRAL, 'SI HR BA RS ME'],
  ['ăâîşţ', CENTRAL, 'RO MD'],
  ['çë', CENTRAL, 'AL'],
  ['äöüõšž', `${BALTIC} windows-1252`, 'EE'],
  ['āčēģīķļņšūž', BALTIC, 'LV'],
  ['ąčęėįšųūž', BALTIC, 'LT'],
  ['çğıİöşüâ', 'windows-1254 cp857', 'TR AZ CY'],
  [`${range(0x430, 0x44f)}ёєіїґўјљњћђџѓќѕ`, CYRILLIC, 'RU UA BY BG RS MK ME KZ KG MD MN TJ UZ'],
  [range(0x3ac, 0x3ce), 'windows-1253 iso-8859-7 cp737', 'GR CY'],
  [range(0x5d0, 0x5ea), 'windows-1255', 'IL'],
  [`${range(0x621, 0x652)}پچژگک`, 'windows-1256', 'EG SA IQ IR SY JO MA DZ TN SD LB PK AF YE LY'],
  [range(0xe01, 0xe5b), 'windows-874', 'TH'],
];

export const ALPHABETS: Alphabet[] = TABLE.map(([letters, encodings, countries]) => ({
  letters,
  encodings: encodings.split(' '),
  countries: countries.split(' '),
}));

/** The countries whose script takes two bytes for a character. */
export const WIDE_ENCODINGS: Record<string, string> = {
  JP: 'shift_jis',
  CN: 'gb18030',
  TW: 'big5',
  HK: 'big5',
  KR: 'euc-kr',
};
