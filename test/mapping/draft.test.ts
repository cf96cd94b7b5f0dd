import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chooseColumns } from '../../src/mapping/draft/choose.js';
import { profileColumns } from '../../src/mapping/profile.js';
import { box, feature, featureCollection, polygon, tempFile } from '../support/files.js';
import { cli, ingestFile, newData } from '../support/product.js';

// All tables here are made up. Their columns are named as agencies name theirs.
const ROWS = 60;
const areaOf = (n: number) => 4000 + ((n * 7919) % 50_000);
const of =
  (...values: unknown[]) =>
  (n: number) =>
    values[(n * 7 + (n >> 3)) % values.length];
const runs =
  (...values: unknown[]) =>
  (n: number) =>
    values[Math.floor((n * values.length) / ROWS)];
const serial = (start: number) => (n: number) => start + n * 13;
const ha = (n: number) => Math.round(areaOf(n) / 100) / 100;
const m2 = (n: number) => areaOf(n) + 0.25;
const flik = (state: string) => (n: number) => `DE${state}LI05${String(40_000_000 + n * 3)}`;

function rowsOf(
  columns: Record<string, unknown>,
  boxOf = (n: number) => [n / 100, 50, n / 100 + 0.002, 50.002],
): any[] {
  return Array.from({ length: ROWS }, (_, n) => ({
    properties: Object.fromEntries(
      Object.entries(columns).map(([name, value]) => [name, typeof value === 'function' ? value(n) : value]),
    ),
    area: areaOf(n),
    perimeter: 4 * Math.sqrt(areaOf(n)),
    box: boxOf(n),
  }));
}

function choices(columns: Record<string, unknown>, format = 'Shapefile') {
  const rows = rowsOf(columns);
  return chooseColumns(rows, profileColumns(rows, new Map()), format);
}

const SHORT = { 'crop:code': 'code', 'crop:name': 'name', 'metrics:area': 'area', 'determination:datetime': 'date' };

/** As "id=ID code=CODE", in alphabetical order. */
const chosen = (columns: Record<string, unknown>, format?: string) =>
  choices(columns, format)
    .filter(({ perhaps }) => !perhaps)
    .map(({ target, columns }) => `${SHORT[target] ?? target}=${columns.join('+')}`)
    .sort()
    .join(' ');

const ruleFor = (target: string, columns: Record<string, unknown>) =>
  choices(columns).find((one) => one.target === target);

describe('a draft finds the id, the crop, the area and the date', () => {
  it.each<[string, Record<string, unknown>, string]>([
    [
      'in Czech, cut to ten letters',
      {
        DPB_ID: serial(9_000_000),
        ZAKRES_ID: serial(70_000),
        PLODINA_ID: of(11, 205, 318, 44),
        PLOD_NAZE: of('Pšenice ozimá', 'Ječmen jarní', 'Řepka ozimá', 'Úhor'),
        ZAKRES_VYM: ha,
        DATUM_REP: '01.08.2024',
        OKRES_NAZE: runs('Kolín', 'Nymburk'),
      },
      'area=ZAKRES_VYM code=PLODINA_ID id=ZAKRES_ID name=PLOD_NAZE',
    ],
    [
      'in Slovak, with a name but no code, beside the kind of land',
      {
        KODKD: (n) => `${1000 + (n >> 1)}/1`,
        KULTURA_NA: of('Orná pôda', 'Orná pôda', 'Orná pôda', 'Trvalý trávny porast'),
        PLODINA: of('Pšenica letná ozimná', 'Kukurica', 'Slnečnica ročná', 'Trvalý trávny porast'),
        LOKALITA_N: runs('Nitra', 'Levice'),
        VYMERA: ha,
      },
      'area=VYMERA code=PLODINA name=PLODINA',
    ],
    [
      'in Polish, with a group and a unit in the text',
      {
        grupa_rosl: of('zboża', 'zboża', 'oleiste', 'okopowe'),
        roslina: of('pszenica ozima', 'żyto ozime', 'rzepak ozimy', 'ziemniak'),
        gr_upraw: of('ONW', 'PWD,ONW', 'PWD'),
        pow: (n) => `${ha(n)} ha`,
      },
      'area=pow code=roslina name=roslina',
    ],
    [
      'in Estonian, where the cut has left nothing of the word for a crop',
      {
        pollu_id: serial(20_000_000),
        taotlusaas: 2021,
        pindala_ha: ha,
        taotletud_: of('talinisu', 'suvioder', 'kaer', 'kõrreliste rohumaa', 'põldhernes'),
        taotletu_1: of('Põllukultuurid', 'Põllukultuurid', 'Põllukultuurid', 'Püsirohumaa', 'Põllukultuurid'),
        viimase_mu: of('2021/05/03 10:11:12', '2021/06/14 08:00:00'),
        taotleja_n: runs('NÄIDIS OÜ', 'PROOVI OÜ'),
      },
      'area=pindala_ha code=taotletud_ date=taotlusaas id=pollu_id name=taotletud_',
    ],
    [
      "in Lithuanian, with EuroCrops' columns and only a group",
      {
        NMA_ID: serial(500),
        GRUPE: of('Grikiai', 'Avižos', 'Žieminiai javai', 'Kukurūzai'),
        Shape_Area: m2,
        EC_trans_n: of('Buckwheat', 'Oats', 'Winter cereals', 'Maize'),
        EC_hcat_n: of('buckwheat', 'oats', 'cereal', 'maize'),
        EC_hcat_c: of('3301150200', '3301010500', '3301010000', '3301010600'),
      },
      'area=Shape_Area code=GRUPE hcat:code=EC_hcat_c hcat:name=EC_hcat_n hcat:name_en=EC_trans_n id=NMA_ID name=GRUPE',
    ],
    [
      'in Portuguese',
      {
        OSA_ID: (n) => 4_000_000 + (n >> 1),
        CUL_ID: serial(30_000_000),
        CUL_CODIGO: of('001', '083', '034'),
        CT_português: of('TRIGO', 'OLIVAL', 'VINHA'),
        Shape_Area: m2,
      },
      'area=Shape_Area code=CUL_CODIGO id=CUL_ID name=CT_português',
    ],
    [
      "in Spanish, with a land use and the register's own id",
      {
        ID_RECINTO: serial(1_200_000_000),
        CD_PROV: 41,
        CD_MUN: runs(4, 91),
        CD_POL: runs(1, 2, 3),
        CD_PARCELA: (n) => n >> 1,
        CD_USO: of('TA', 'OV', 'PR', 'IM'),
        NU_AREA: m2,
        COEF_REG: of(0, 100),
      },
      'area=NU_AREA code=CD_USO id=ID_RECINTO',
    ],
    [
      'in Spanish, with a path from the province to the field',
      {
        provincia: 26,
        municipio: runs(4, 91),
        poligono: runs(1, 2, 3),
        parcela: (n) => (n >> 1) % 10,
        recinto: (n) => (n % 2) + 1,
        exp_ano: 2025,
        exp_num: runs(17, 230, 5121),
        dn_surface: m2,
        parc_producto: of(1, 5, 102, 20),
        parc_sistexp: of('S', 'R'),
        parc_supcult: (n) => Math.round(areaOf(n) * 0.97),
        cultsecun_producto: of(0, 60, 61),
      },
      'area=dn_surface code=parc_producto date=exp_ano id=provincia+municipio+poligono+parcela+recinto',
    ],
    [
      "in Spanish, with the register's name in the column's",
      {
        DN_OID: serial(1_400_000_000),
        PROVINCIA: 22,
        MUNICIPIO: 4,
        POLIGONO: runs(1, 2, 3),
        PARCELA: (n) => n >> 1,
        RECINTO: (n) => (n % 2) + 1,
        DN_SURFACE: m2,
        DN_PERIM: (n) => 4 * Math.sqrt(areaOf(n)),
        PENDIENTE_: of(12, 40, 110),
        USO_SIGPAC: of('TA', 'PR', 'FY'),
        INCIDENCIA: of('12', '12,74', null),
        REGION: of('0301', '0501'),
      },
      'area=DN_SURFACE code=USO_SIGPAC id=DN_OID metrics:perimeter=DN_PERIM',
    ],
    [
      'in Spanish, with a crop beside its group and its irrigation',
      {
        ISLA_NA: 'Tenerife',
        CATEGORIA: of('Huerta', 'Frutales', 'Viña', 'Huerta'),
        CULTIVO_CO: of('21', '40', '11', '25'),
        CULTIVO_NA: of('Papa', 'Platanera', 'Viña', 'Tomate'),
        REGADIO_NA: of('Sí', 'No'),
        TECNICA_NA: of('Aire libre', 'Invernadero'),
        FECHA: of('14/03/2021', '02/04/2021'),
        AREA_M2: m2,
      },
      'area=AREA_M2 code=CULTIVO_CO date=FECHA name=CULTIVO_NA',
    ],
    [
      'in a harmonised table whose codes are words',
      {
        field_id: (n) => `${n * 11}_lt`,
        farm_id: runs('a1', 'a2'),
        crop_code: of('Avižos', 'Grikiai', 'Kukurūzai'),
        crop_name: of('Avižos', 'Grikiai', 'Kukurūzai'),
        organic: of(0, 1, 2),
        field_size: ha,
        crop_area: ha,
      },
      'area=field_size code=crop_code id=field_id name=crop_name',
    ],
    [
      'of blocks, with a gross and a net area and two ends of validity',
      {
        FB_ID: flik('BB'),
        FGUE_JAHR: '2025',
        FL_NETTO: (n) => ha(n) * (n % 4 ? 1 : 0.8),
        FL_BRUTTO: ha,
        GUELTBIS_F: '2025-12-31',
        GUELTVON_F: of('2024-01-01', '2023-01-01'),
        KREIS_NR: 61,
        TK10_BLATT: runs('3547-NO', '3548-NW'),
      },
      'area=FL_BRUTTO date=GUELTVON_F flik=FB_ID id=FB_ID',
    ],
    [
      "with a field's number in its block",
      {
        FLIK: (n) => flik('NI')(n >> 1),
        SCHLAGNR: (n) => (n % 2) + 1,
        KULTURCODE: of(115, 411),
        AKT_FL: ha,
        ANTRAGSJAH: 2024,
      },
      'area=AKT_FL code=KULTURCODE date=ANTRAGSJAH flik=FLIK id=FLIK+SCHLAGNR',
    ],
    [
      'with a kind of land for a crop',
      {
        id: (n) => `DE.HE.RP.${n * 7}`,
        agriculturalAreaType: of('AL', 'DGL', 'DK'),
        agriculturalAreaType_txt: of('Ackerland', 'Dauergrünland', 'Dauerkultur'),
        declaredArea: ha,
        validFrom: '01.01.2025',
      },
      'area=declaredArea code=agriculturalAreaType date=validFrom id=id name=agriculturalAreaType_txt',
    ],
    [
      'and no crop where each month has one',
      Object.fromEntries(
        ['a', 'b', 'c', 'd'].map((month) => [`m_${month}`, of('Soybean', 'Corn', 'Cotton', 'Pasture')]),
      ),
      '',
    ],
    [
      'in Catalan',
      { campanya: '2024', grup: of('Cereals', 'Cereals', 'Vinya'), cultiu: of('ORDI', 'BLAT TOU', 'VINYES'), ha },
      'area=ha code=cultiu date=campanya name=cultiu',
    ],
    [
      'in Swiss German',
      {
        t_id: (n) => n + 1,
        bezugsjahr: 2024,
        lnf_code: of(513, 611, 613, 521),
        nutzung: of('Winterweizen', 'Extensiv genutzte Wiesen', 'Übrige Dauerwiesen', 'Silo- und Grünmais'),
        nutzungsidentifikator: (n) => `ZH${n * 31 + 7000}`,
        verpflichtung_von: of(2016, 2019, null),
        schnittzeitpunkt: of('2024-06-15', null),
        betriebsnummer: runs('ZH0001/1/2', 'ZH0004/1/9'),
        flaeche_m2: areaOf,
        kanton: 'ZH',
      },
      'area=flaeche_m2 code=lnf_code date=bezugsjahr id=nutzungsidentifikator name=nutzung',
    ],
    [
      "in German, beside last year's values",
      {
        FLIK_VJ: flik('NI'),
        FLIK: flik('NI'),
        FL_VJ: ha,
        Shape_Area: m2,
        FLAECHE: ha,
        ANT_JAHR: 2024,
        STAND: of('2024-01-15', '2023-11-02'),
        DGL_JAHR: of(2015, 2019, 0),
        VORFRUCHT: of('Winterraps', 'Silomais', 'Zuckerrüben', 'Hafer', 'Erbsen'),
        KC_GEM: of(115, 131, 411),
        KULTURART: of('Winterweizen', 'Wintergerste', 'Silomais'),
      },
      'area=FLAECHE code=KC_GEM date=STAND flik=FLIK id=FLIK name=KULTURART',
    ],
    [
      'where only the broader classes are named as a use',
      {
        USE_CODE: of('GT', 'GT', 'GT', 'HF', 'GL'),
        USE_TXT: of('Getreide', 'Getreide', 'Getreide', 'Gemüse', 'Dauergrünland'),
        CODE: of(115, 131, 143, 860, 459),
        CODE_TXT: of('Winterweizen', 'Wintergerste', 'Sommerhafer', 'Spargel', 'Grünland'),
      },
      'code=CODE name=CODE_TXT',
    ],
    [
      'with a column for each year',
      {
        CSBID: (n) => `10172400000${1000 + n}`,
        CSBYEARS: '1724',
        CSBACRES: (n) => areaOf(n) / 4046.86,
        CDL2022: of(1, 5, 24),
        CDL2024: of(5, 1, 36),
        CDL2023: of(1, 5),
        STATEFIPS: '10',
        CNTY: runs('Kent', 'Sussex'),
        Shape_Area: m2,
      },
      'area=CSBACRES code=CDL2024 id=CSBID',
    ],
    [
      'with several years and no crop',
      {
        polygon_uuid: (n) => `0a1b2c3d-0000-4000-8000-${String(n).padStart(12, '0')}`,
        land_type: of(100, 200),
        edit_year: of(2019, 2021),
        issue_year: 2024,
        local_government_cd: runs('012025', '012033', '012041'),
        prev_last_polygon_uuid: (n) => `1a1b2c3d-0000-4000-8000-${String(n).padStart(12, '0')}`,
      },
      'date=issue_year id=polygon_uuid',
    ],
    [
      'of irrigated land, which has no crop',
      { type: of('Pivot', 'Drip/micro', 'K-line'), area_ha: ha, yearmapped: of(2017, 2020), Region: 'Otago' },
      'area=area_ha date=yearmapped',
    ],
    [
      "in INSPIRE's land use, with links to a code list",
      {
        gml_id: (n) => `LU.${n * 3}`,
        specificLandUse_href: of(...[311, 201, 901].map((code) => `https://example.org/codes/crop.${code}`)),
        specificLandUse_title: of("Froment d'hiver", 'Maïs ensilage', 'Pomme de terre'),
        hilucsLandUse_title: 'agriculture',
        endLifespanVersion: '2022-12-31',
        beginLifespanVersion: '2022-01-01',
      },
      'code=specificLandUse_href date=beginLifespanVersion id=gml_id name=specificLandUse_title',
    ],
    [
      'from the values alone',
      { a: of(7, 8, 9, 10), b: of('Búza', 'Kukorica', 'Napraforgó', 'Legelő'), c: ha, d: 2023, e: runs(1, 2, 3, 4) },
      'area=c code=a date=d name=b',
    ],
    [
      "in a farm's own table",
      {
        'Field ID': (n) => n + 1,
        'Field name': (n) => `${of('Oat', 'Barley', 'Mill', 'Top')(n)} Close ${n}`,
        'Previous crop': of('Beans', 'Oats', 'Wheat', 'Barley'),
        'Cover crop': of('Clover', 'Rye'),
        Variety: of('Extase', 'Laureate', 'Aurelia'),
        Crop: of('Wheat', 'Barley', 'Oilseed rape'),
        'Sowing date': of('2023-10-01', '2024-03-20'),
        'Yield t/ha': of(8.1, 6.4, 3.9),
      },
      'code=Crop id=Field ID name=Crop',
    ],
    [
      'and none where places and soils are all there is',
      {
        OBJECTID: (n) => n + 1,
        Ort: runs('Gerstetten', 'Haferfeld', 'Aalen', 'Ulm'),
        TEXTURE: of('Clay', 'Sandy loam', 'Silt'),
        TEX_CODE: of(1, 2, 3),
        SITE: runs('Oliveira', 'Braga', 'Porto', 'Faro'),
        has_crop: of('Y', 'N'),
        crop_height: of(10, 40, 80),
        cloud_cover: of(5, 20, 60),
        crop_ndvi: of(3, 5, 8),
      },
      '',
    ],
  ])('%s', (_, columns, expected) => expect(chosen(columns)).toBe(expected));

  it('takes a code and a year as text or as numbers', () => {
    for (const as of [String, Number])
      expect(chosen({ kod_uprawy: (n) => as(of(1, 2, 3)(n)), rok: as(2024) })).toBe('code=kod_uprawy date=rok');
  });

  it("does not take a GeoPackage's row numbers as ids", () => {
    expect(chosen({ id: (n) => n + 1 }, 'GeoPackage')).toBe('');
    expect(chosen({ id: (n) => n + 1 }, 'CSV')).toBe('id=id');
  });

  it("prefers another id to an export's counter", () => {
    expect(chosen({ x_id: (n) => 5000 + n, nutzung_id: serial(700) })).toBe('id=nutzung_id');
    expect(chosen({ x_id: (n) => 5000 + n })).toBe('id=x_id');
  });

  it('takes a local id, and a block that only its values tell', () => {
    expect(chosen({ lokalId: (n) => `a${n}` })).toBe('id=lokalId');
    expect(chosen({ x: (n) => flik('HE')(n >> 1), schlag: (n) => (n % 2) + 1 })).toBe('flik=x id=x+schlag');
  });

  it('takes no date whose name may be that of something else', () => {
    const day = of('2024-03-14', '2024-05-02');
    for (const name of ['plant_date', 'audit_date', 'Antragsdatum', 'zork_changed']) {
      expect(ruleFor('determination:datetime', { [name]: day })).toMatchObject({
        perhaps: true,
        why: expect.stringContaining('holds dates'),
      });
      expect(chosen({ [name]: day, exercice: of(2023, 2024) })).toBe('date=exercice');
    }
    for (const name of ['created_at', 'updatedAt', 'chg_date']) expect(chosen({ [name]: day })).toBe(`date=${name}`);
    expect(ruleFor('determination:datetime', { zork: of(2019, 2021) })?.why).toContain('holds years');
  });

  it("takes fiboa's name only where the values fit it", () => {
    expect(ruleFor('flik', { flik: (n) => `X${n}` })).toBeUndefined();
    expect(chosen({ 'admin:country_code': 'Belgium', 'admin:subdivision_code': 'WAL' })).toBe(
      'admin:subdivision_code=admin:subdivision_code',
    );
  });

  it("takes a crop's confirmed code, but neither a coefficient nor the names of fields", () => {
    expect(chosen({ kc_x: of(115, 411), kc_festgestellt: of(115, 411) })).toBe('code=kc_festgestellt');
    expect(
      choices({
        Kc_mid: of(0.85, 1.15),
        cena_kc: of(300, 450),
        Feldname: of('Am Bach', 'Haferacker', 'Lange Wiese', 'Berg'),
      }),
    ).toEqual([]);
  });

  it('settles the order of day and month from all the values, or leaves the date out', () => {
    const date = (...values: string[]) => ruleFor('determination:datetime', { fecha: of(...values) });
    expect(date('01/02/2024', '25/03/2024')).toMatchObject({ rule: { date: 'DD/MM/YYYY' } });
    expect(date('1/2/2024 10:00', '3/25/2024 9:30')).toMatchObject({ rule: { date: 'MM/DD/YYYY hh:mm' } });
    expect(date('01/02/2024', '03/04/2024')?.perhaps).toBe(true);
    expect(date('25/02/2024', '03/25/2024')?.perhaps).toBe(true);
  });

  it('reads an area with the decimal mark that agrees with the geometry', () => {
    expect(
      ruleFor('metrics:area', { x: (n) => (areaOf(n) / 10_000).toFixed(3).replace('.', ',') })?.rule,
    ).toMatchObject({
      unit: 'ha',
      decimal: ',',
    });
  });

  it.each<[string, (area: number) => string, object]>([
    ['1,30', (area) => (area / 10_000).toFixed(2).replace('.', ','), { decimal: ',', unit: 'ha' }],
    ['1,3012', (area) => (area / 10_000).toFixed(4).replace('.', ','), { decimal: ',', unit: 'ha' }],
    ['13,012', (area) => area.toLocaleString('en'), { decimal: '.', unit: 'm2' }],
    ['13.012', (area) => area.toLocaleString('de'), { decimal: ',', unit: 'm2' }],
    ['13.0', (area) => (area / 1000).toFixed(1), { unit: 'daa' }],
  ])('reads 13,012 square metres that are written as %s', (_, write, rule) => {
    expect(ruleFor('metrics:area', { size: (n) => write(areaOf(n)) })?.rule).toMatchObject(rule);
  });

  it('names the unit in words', () => {
    expect(ruleFor('metrics:area', { size: (n) => areaOf(n) / 100 })?.why).toMatch(/^in ares it agrees/);
  });
});

describe('personal data', () => {
  const flagged = (columns: Record<string, unknown>, boxOf?: (n: number) => number[]) =>
    profileColumns(rowsOf(columns, boxOf), new Map()).flatMap(({ name, personal }) => (personal ? name : []));

  /** Made-up numbers with the check digit of Poland's NIP. */
  const taxNumbers = Array.from({ length: 12 }, (_, n) => String(526_000_000 + n * 7919)).flatMap((digits) => {
    const check = [6, 5, 7, 2, 3, 4, 5, 6, 7].reduce((sum, weight, at) => sum + weight * Number(digits[at]), 0) % 11;
    return check < 10 ? digits + check : [];
  });

  it('is told by check digits, also inside an id', () => {
    const columns = {
      x: runs(...taxNumbers),
      field_id: (n) => `${runs(...taxNumbers)(n)}-${n}`,
      y: of(...taxNumbers.map((_, n) => 5_260_000_000 + n)),
    };
    expect(flagged({ x: columns.x, field_id: columns.field_id })).toEqual(['x', 'field_id']);
    expect(flagged({ y: columns.y })).toEqual([]);
    expect(chosen(columns)).toBe('');
  });

  it("is told by firms' and people's names, but not by saints' places or crops", () => {
    expect(
      flagged({
        a: of('Beispielhof GmbH', 'Muster GbR', 'Probe'),
        b: of('Anna Beispiel', 'MUSTER, Hans', 'Xaver Probe'),
        c: of('San Juan', 'Saint Martin', 'Santa Maria'),
        d: of('Winter Wheat', 'Sweet William', 'Spring Barley', 'Sugar Beet'),
      }),
    ).toEqual(['a', 'b']);
  });

  it('is told by how the fields of one number lie', () => {
    // Five villages, each a row of twelve fields that touch.
    const boxOf = (n: number) => {
      const west = Math.floor(n / 12) / 5 + (n % 12) / 200;
      return [west, 50, west + 1 / 200, 50.003];
    };
    const village = (n: number) => Math.floor(n / 12);
    const columns = {
      a: (n) => 3_400_000 + village(n) * 100 + (n % 3),
      b: (n) => 7_100_000 + (n >> 2),
      c: (n) => 8_200_000 + village(n),
      d: (n) => 9_300_000 + ((n * 7) % 6),
    };
    expect(flagged(columns, boxOf)).toEqual(['a']);
  });

  it('is told by pairing one to one with a column that is left out', () => {
    const holder = (n: number) => (n * 5) % 12;
    const columns = {
      farm_id: (n) => `F${holder(n)}`,
      akte: (n) => `K.${holder(n) * 7}.x`,
      klasse: (n) => holder(n) % 6,
      crop: (n) => `c${holder(n)}`,
    };
    expect(flagged(columns)).toEqual(['farm_id', 'akte']);
  });

  it('is told by dates of birth, but not by those of planting or of recent years', () => {
    const old = (n: number) => `${10 + (n % 9)}.03.${1950 + (n % 9) * 4}`;
    expect(flagged({ d_x: old, d_y: (n) => `${2012 + (n % 12)}-03-14` })).toEqual(['d_x']);
    expect(flagged({ planted: old })).toEqual([]);
  });

  it('is told by the names and logins of staff', () => {
    const staff = { Adviser: of('Xy', 'Zw'), edited_by: of('xyz', 'zwv'), a: of('anna.muster', 'q.probe') };
    expect(flagged({ ...staff, 地主: of('甲', '乙'), b: of('map.tif', 'x.shp') })).toEqual([
      ...Object.keys(staff),
      '地主',
    ]);
  });

  it("is told by a farm's short number, but not by a register's name over small numbers", () => {
    const short = (n: number) => 4100 + (n % 7);
    expect(flagged({ XY_FARM: short })).toEqual(['XY_FARM']);
    expect(flagged({ FARMNBR: short, bnr: of(1, 2, 3) })).toEqual(['FARMNBR']);
  });

  it('does not take a block with numbered fields for a holding, unless they lie far apart', () => {
    const columns = { x: (n) => 510_000 + Math.floor(n / 3), field_no: (n) => (n % 3) + 1 };
    // The fields of two values take turns along a row.
    const spaced = (step: number) => (n: number) => {
      const west = Math.floor(n / 6) / 5 + ((n % 3) * 2 + (Math.floor(n / 3) % 2)) * step;
      return [west, 50, west + step, 50.001];
    };
    expect(flagged(columns, spaced(0.002))).toEqual([]);
    expect(flagged(columns, spaced(0.02))).toEqual(['x']);
    expect(flagged({ x: columns.x }, spaced(0.002))).toEqual(['x']);
    expect(flagged({ x_id: (n) => 5100 + Math.floor(n / 3) }, spaced(0.002))).toEqual(['x_id']);
  });

  it('is told from less closeness where two numbers pair one to one', () => {
    // Five villages with two holders each, of which some have a field in another village.
    const holder = (n: number) => (2 * Math.floor(n / 12) + (n % 2) + (n % 12 < 3 ? 4 : 0)) % 10;
    const boxOf = (n: number) => {
      const west = Math.floor(n / 12) / 5 + (n % 12) / 200;
      return [west, 50, west + 1 / 200, 50.003];
    };
    const x_id = (n: number) => 41_000 + holder(n) * 7;
    expect(flagged({ x_id }, boxOf)).toEqual([]);
    expect(flagged({ x_id, y: (n) => 90_000 - holder(n) }, boxOf)).toEqual(['x_id', 'y']);
  });

  it("calls a firm's name a name", () => {
    const [{ personal }] = profileColumns(rowsOf({ Client: of('Eastacre', 'Westacre') }), new Map());
    expect(personal).toBe('the name of a business or a farm');
  });

  it('is told by names in many languages, with no alarm for their look-alikes', () => {
    const named = (names: string) =>
      flagged(Object.fromEntries(names.split(' ').map((name, at) => [name, (n) => `v${at}x${n % 7}`])));
    const personal = 'farm_id BETRIEBSNR Antragsnr num_exp taotleja_r ID_UZIVATEL nr_wniosku titular lastName NIF';
    expect(named(personal)).toEqual(personal.split(' '));
    expect(
      named(
        'antragjahr farmland farm_type owner_type Antragsschlag_id export_id private land_id hotel landbouw produto EXP smallholder',
      ),
    ).toEqual([]);
  });
});

describe('a draft', () => {
  const file = (rows: object[]) =>
    tempFile(
      featureCollection(
        rows.map((row, n) => feature(undefined, row, polygon(box(n / 100, 50, n / 100 + 0.002, 50.002)))),
      ),
    );
  const draftOf = async (path: string) => (await cli('inspect', path, '--draft-mapping')).stdout;

  it('says why, and ingests as it is with a crop for each field', async () => {
    const rows = rowsOf({
      'Teelt\n#1': of('Wintertarwe', 'Aardappelen', 'Suikerbieten', '-'),
      datum: of('01/02/2024', '25/03/2024'),
      nr: runs('Voorbeeld B.V.', 'Maatschap Proef'),
    });
    const path = file(rows.map(({ properties }) => properties));
    const draft = await draftOf(path);
    expect(draft).toMatch(/crop:name: .* # its name says "crop", and it has values such as "Wintertarwe"/);
    expect(draft).not.toMatch(/Voorbeeld|Proef/);
    const { fields } = await ingestFile(path, { mapping: tempFile(draft, 'draft.yaml') });
    expect([...new Set(fields.map(({ properties }) => JSON.stringify(properties)))]).toEqual(
      expect.arrayContaining([
        '{"crop:code":"Wintertarwe","crop:name":"Wintertarwe","determination:datetime":"2024-02-01T00:00:00Z"}',
        '{"determination:datetime":"2024-03-25T00:00:00Z"}',
      ]),
    );
    expect((await cli('ingest', path, '--data', newData())).stdout).toMatch(/nr .*PERSONAL DATA.*firms' names/);
  });

  it("takes INSPIRE's identifier, and not the register that it is in", () => {
    expect(
      chosen({
        identifier_codeSpace: 'http://inspire.ec.europa.eu/ids',
        identifier: (n) => `http://example.org/id/${n}`,
        localId: (n) => `A${n}`,
      }),
    ).toBe('id=localId inspire:id=identifier');
  });

  it('never fills a property twice, nor from personal data, whatever the table', () => {
    const name = fc.oneof(
      fc.string(),
      fc.constantFrom('id', 'crop', 'crop:code', 'owner', 'jahr', 'area', 'field_nr', 'block'),
    );
    const values = fc.array(fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom('Wheat', 2024, '01/02/2024')), {
      minLength: 1,
    });
    fc.assert(
      fc.property(fc.dictionary(name, values), (table) => {
        const all = choices(Object.fromEntries(Object.entries(table).map(([key, cells]) => [key, of(...cells)])));
        expect(new Set(all.map(({ target }) => target)).size).toBe(all.length);
        const isFlag = (cell: unknown) => typeof cell !== 'string' || cell.length < 6;
        if (!table.owner?.every(isFlag)) expect(all.flatMap(({ columns }) => columns)).not.toContain('owner');
      }),
      { seed: 15, numRuns: 100 },
    );
  });
});

describe('a no-break space in a mapping', () => {
  const ingest = (yaml: string) =>
    ingestFile(tempFile(featureCollection([feature('a', { x: 1 })])), { mapping: tempFile(yaml, 'mapping.yaml') });

  it.each([
    ['collection:\u00a0t\ntitle: T\ncolumns:\n  x: x', 1],
    ['title: T\ncolumns:\n\u00a0\u00a0x: x', 3],
    ['columns:\n  y: x\n  x:\u00a0x', 3],
    ['columns:\n  x: { from: x,\u00a0pad: 2 }', 2],
    ['columns:\n  x: \u00a0x', 2],
  ])('is named in %j', async (yaml, line) => {
    await expect(ingest(yaml)).rejects.toThrow(`line ${line}: there is a no-break space`);
  });

  it('stays in a text or a comment', async () => {
    const { report } = await ingest('# a:\u00a0b\ntitle: Champs\u00a0:\u00a0un,\u00a0deux\ncolumns:\n  x: x');
    expect(report.collections[0]!.about.title).toBe('Champs\u00a0:\u00a0un,\u00a0deux');
  });
});
