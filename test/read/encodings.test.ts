import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { chooseDecoding } from '../../src/read/text/encodings.js';
import { box, feature, polygon } from '../support/files.js';
import { csvOf, PLACES, readContent } from '../support/sources.js';

const CROPS: [keyof typeof PLACES, encodings: string[], crops: string[]][] = [
  ['Czechia', ['windows-1250', 'iso-8859-2', 'cp852'], ['Pšenice ozimá', 'Řepka ozimá', 'Kukuřice']],
  ['Poland', ['windows-1250', 'iso-8859-2', 'cp852'], ['łąka trwała', 'żyto', 'jęczmień']],
  ['Hungary', ['windows-1250'], ['Őszi búza', 'Napraforgó']],
  ['Croatia', ['windows-1250'], ['Ječam', 'Voćnjak']],
  ['Romania', ['windows-1250'], ['Grâu de toamnă', 'Rapiţă']],
  ['Latvia', ['windows-1257'], ['Kvieši', 'Ilggadīgie zālāji']],
  ['Lithuania', ['windows-1257'], ['Žieminiai kviečiai', 'Pūdymas']],
  ['Turkey', ['windows-1254'], ['Buğday', 'Mısır']],
  ['Bulgaria', ['windows-1251', 'cp866', 'koi8-r'], ['Мека пшеница', 'Слънчоглед', 'Царевица']],
  ['Greece', ['windows-1253'], ['Σιτάρι', 'Βαμβάκι']],
  ['Japan', ['shift_jis', 'euc-jp'], ['水田', '畑', 'りんごの果樹園']],
  ['Germany', ['windows-1252', 'cp850', 'macintosh'], ['Rüben', 'Grünland', 'Große Wiese', 'Ölrettich']],
  ['France', ['windows-1252', 'cp850', 'macintosh'], ['Blé tendre', 'Maïs', 'Jachère']],
  ['Denmark', ['windows-1252'], ['Vårbyg', 'Kløvergræs']],
  ['Brazil', ['windows-1252'], ['Algodão', 'Cana-de-açúcar']],
];

it.each(
  CROPS.flatMap(([country, encodings, crops]) => encodings.map((encoding) => [country, encoding, crops] as const)),
)('crops in %s are read from %s, with a note', async (country, encoding, crop) => {
  const { column, notes } = await readContent(iconv.encode(csvOf({ crop }, ';', PLACES[country]), encoding), 'x.csv');
  expect([column('crop'), notes]).toEqual([crop, expect.stringContaining('--encoding')]);
});

it('the country decides bytes that are words in two code pages, and without one both are named', async () => {
  const read = (place: number[]) =>
    readContent(Buffer.from(csvOf({ crop: ['R\xf8d'] }, ';', place), 'latin1'), 'x.csv');
  expect([(await read(PLACES.Denmark)).column('crop'), (await read(PLACES.Czechia)).column('crop')]).toEqual([
    ['Rød'],
    ['Rřd'],
  ]);
  expect((await read(PLACES.sea)).notes).toMatch(
    /windows-1252, as in "Rød", though it may be windows-1250, as in "Rřd"/,
  );
});

it("words of another language count before the country's", async () => {
  const crop = ['Blé tendre', 'Jachère', 'Maïs', 'Pâturage', 'Trèfle'];
  expect(
    (await readContent(iconv.encode(csvOf({ crop }, ';', PLACES.Czechia), 'windows-1252'), 'x.csv')).column('crop'),
  ).toEqual(crop);
});

it("a stated code page is overruled only where it makes no words, and the country's does", async () => {
  const read = async (text: string, written: string) => {
    const bytes = iconv.encode(text, written);
    const lithuania = async () => ({ name: 'Lithuania', code: 'LT' });
    const { decode, note } = await chooseDecoding([bytes], { stated: 'cp1252' }, undefined, lithuania);
    return [decode(bytes), note];
  };
  expect(await read('Žieminiai kviečiai', 'windows-1257')).toEqual([
    'Žieminiai kviečiai',
    expect.stringContaining('says that it is in cp1252'),
  ]);
  expect(await read('Jachère', 'windows-1252')).toEqual(['Jachère', undefined]);
});

it('GeoJSON that is not UTF-8 is settled in the same way', async () => {
  const field = feature('1', { crop: 'Ječmen' }, polygon(box(15, 49.8, 15.001, 49.801)));
  const { column, notes } = await readContent(iconv.encode(JSON.stringify(field), 'windows-1250'), 'x.json');
  expect([column('crop'), notes]).toEqual([['Ječmen'], expect.stringContaining('usual in Czechia')]);
});

it('a file that is only partly UTF-8 is refused at the first line that is not', async () => {
  const [first, second] = [csvOf({ crop: ['Rüben'] }), csvOf({ crop: ['Grünland'] }).replace(/.*\n/, '')];
  await expect(
    readContent(Buffer.concat([Buffer.from(first), Buffer.from(second, 'latin1')]), 'x.csv'),
  ).rejects.toThrow('line 3: the text is not UTF-8');
});
