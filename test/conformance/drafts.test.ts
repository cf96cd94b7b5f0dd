import { beforeAll, expect, it } from 'vitest';
import { loadGdal } from '../../src/geo/gdal.js';
import { inspect } from '../../src/index.js';
import { outside } from '../support/outside.js';
import { newData } from '../support/product.js';

/**
 * What the README of the real sources names, which it has from fiboa's converters. A draft is wrong where it fills one
 * of these properties with anything else, also where the README names nothing. An answer in brackets is allowed but not
 * counted: the README gives several columns for it, or one column serves as both code and name.
 */
const ANSWERS: Record<string, Record<string, string>> = {
  ai4sf: {},
  at: {
    id: 'GEO_ID',
    code: 'SNAR_CODE',
    name: 'SNAR_BEZEICHNUNG',
    area: 'SL_FLAECHE_BRUTTO_HA ha',
    date: 'GEOM_DATE_CREATED',
  },
  at_block: { id: 'RFL_ID', area: 'BRUTTOFLAECHE_HA ha', date: 'GEO_DATERF' },
  be_vlg: { id: 'REF_ID', code: 'GWSCOD_H', name: 'GWSNAM_H', area: 'GRAF_OPP ha' },
  bg: { id: 'PHBIDENT', code: '(USAGEENG)', name: 'USAGEENG', area: 'AREA m2' },
  br_ba_lem: { id: 'id' },
  de_bb: { code: 'code', name: 'code_bez', area: 'groesse ha', date: 'guelt_von' },
  de_sh: { id: 'FLIK', code: 'HBN', name: '(HBN)', area: 'Flaeche ha', date: 'fachguelti' },
  // Marknr repeats, and is unique only with the application's number, which is personal. So no draft can be right.
  dk: { id: 'Journalnr+Marknr', code: 'Afgkode', name: 'Afgroede', area: 'IMK_areal ha' },
  ec_lv: { id: 'OBJECTID', code: 'PRODUCT_CO', name: 'PRODUCT_DE', area: 'AREA_DECLA ha', date: 'DATA_CHANG' },
  ec_ro: { code: 'LC_MAPCODE', name: 'LC_CLASS_N', area: 'AREA_HA m2' },
  // PERUSLOHKOTUNNUS repeats, and the README says what it is unique with.
  fi: {
    id: 'PERUSLOHKOTUNNUS+LOHKONUMERO',
    code: 'KASVIKOODI',
    name: 'KASVIKOODI_SELITE_FI',
    area: 'PINTA_ALA ha',
    date: 'VUOSI',
  },
  fr: { id: 'id_parcel', code: 'code_cultu', area: 'surf_parc ha' },
  hr: { code: 'land_use_id', area: 'area m2' },
  ie: { id: 'localId', code: '(specificLandUse_title)', name: 'specificLandUse_title', date: 'observationDate' },
  india_10k: { area: 'area m2' },
  it_1: { id: 'cropfield', code: 'original_code', area: 'area_ha ha' },
  jecam: { id: 'Id', code: '(CropType1)', name: '(CropType1)', area: 'Area_ha ha', date: 'AcquiDate' },
  nl: { code: 'gewascode', name: 'gewas', date: 'jaar' },
  nl_block: {},
  se: { id: '(blockid+skiftesbet)', code: 'grdkod_mar', area: 'faststalld ha', date: 'arslager' },
  si: { id: 'ID', code: 'SIFRA_KMRS', name: 'RASTLINA', area: 'AREA m2' },
  us_ca_scm: { id: 'UniqueID', code: 'MAIN_CROP', area: 'ACRES acre' },
};

const TARGETS = {
  id: 'id',
  code: 'crop:code',
  name: 'crop:name',
  area: 'metrics:area',
  date: 'determination:datetime',
};

const drafts = new Map<string, any>();

beforeAll(async () => {
  await loadGdal();
  for (const name of Object.keys(ANSWERS))
    drafts.set(name, (await inspect(outside(`data/sources/${name}`), { data: newData() })).contents);
}, 300_000);

function chosen(source: string, target: string) {
  const choice = drafts.get(source).choices.find((one) => one.target === target && !one.perhaps);
  return choice && [choice.columns.join('+'), choice.rule.unit].filter(Boolean).join(' ');
}

it('drafts agree with 85% of the ids, crops, areas and dates of the real sources, and map none wrongly', () => {
  const score = { right: [] as string[], missed: [] as string[], wrong: [] as string[] };
  for (const [source, answers] of Object.entries(ANSWERS)) {
    for (const [item, target] of Object.entries(TARGETS)) {
      const [found, answer] = [chosen(source, target), answers[item]];
      const counted = answer !== undefined && !answer.startsWith('(');
      if (found !== undefined && found !== answer?.replace(/[()]/g, ''))
        score.wrong.push(`${source} ${item}: ${found}`);
      else if (counted) score[found ? 'right' : 'missed'].push(`${source} ${item}`);
    }
  }
  console.log(`${score.right.length} right; missed: ${score.missed.join(', ')}`);
  expect(score.wrong).toEqual([]);
  expect(score.right.length / (score.right.length + score.missed.length)).toBeGreaterThanOrEqual(0.85);
});

it('drafts leave out the numbers of holders and applications, and raise no other alarm', () => {
  const flagged = [...drafts].flatMap(([source, { columns }]) =>
    columns.flatMap(({ name, personal }) => (personal ? `${source} ${name}` : [])),
  );
  expect(flagged).toEqual(['dk Journalnr', 'dk CVR', 'hr jpaid']);
});

it('each source is recognised as that of its own shipped mapping', () => {
  expect([...drafts.values()].map(({ shipped }) => shipped?.name)).toEqual([...drafts.keys()]);
});

it.each(['ec_lv', 'ec_ro'])("the draft for %s takes EuroCrops' columns", (source) => {
  expect(['hcat:code', 'hcat:name', 'hcat:name_en'].map((target) => chosen(source, target))).toEqual([
    'EC_hcat_c',
    'EC_hcat_n',
    'EC_trans_n',
  ]);
});
