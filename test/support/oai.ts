import { DOMParser } from '@xmldom/xmldom';
import { get } from './product.js';

export async function askOai(url: string, query: string) {
  const document = new DOMParser().parseFromString(await (await get(`${url}oai?${query}`)).text(), 'text/xml');
  const all = (name: string) => [...document.getElementsByTagName(name)];
  const headers = all('header').map((header) => ({
    id: header.childNodes[0]!.textContent!.slice(url.length),
    stamp: header.childNodes[1]!.textContent!,
    deleted: header.hasAttribute('status'),
  }));
  return { all, headers, error: all('error')[0]?.getAttribute('code'), token: all('resumptionToken')[0]?.textContent };
}

/** The headers of a whole list. */
export async function harvest(url: string, query = '') {
  let answer = await askOai(url, `verb=ListIdentifiers&metadataPrefix=oai_dc&${query}`);
  const { headers } = answer;
  while (answer.token) {
    answer = await askOai(url, `verb=ListIdentifiers&resumptionToken=${answer.token}`);
    headers.push(...answer.headers);
  }
  return headers;
}

export const OAI_ERRORS = [
  ['', 'badVerb'],
  ['verb=toString', 'badVerb'],
  ['verb=Identify&verb=Identify', 'badVerb'],
  ['verb=Identify&set=a', 'badArgument'],
  ['verb=ListRecords', 'badArgument'],
  ['verb=ListRecords&metadataPrefix=a+b', 'badArgument'],
  ['verb=ListRecords&metadataPrefix=oai_dc&metadataPrefix=oai_dc', 'badArgument'],
  ['verb=ListRecords&metadataPrefix=oai_dc&from=2024-02-30', 'badArgument'],
  ['verb=ListRecords&metadataPrefix=oai_dc&from=2024-01-01&until=2025-01-01T00:00:00Z', 'badArgument'],
  ['verb=ListRecords&metadataPrefix=oai_dc&from=2025-01-01&until=2024-01-01', 'badArgument'],
  ['verb=ListRecords&metadataPrefix=oai_dc&resumptionToken=x', 'badArgument'],
  ['verb=ListRecords&resumptionToken=%22%3C%00', 'badResumptionToken'],
  ['verb=ListSets&resumptionToken=x', 'badResumptionToken'],
  ['verb=ListRecords&metadataPrefix=marc', 'cannotDisseminateFormat'],
  ['verb=ListRecords&metadataPrefix=oai_dc&until=2001-01-01', 'noRecordsMatch'],
  ['verb=ListIdentifiers&metadataPrefix=oai_dc&set=none', 'noRecordsMatch'],
  ['verb=GetRecord&metadataPrefix=oai_dc&identifier=%25%22%00', 'idDoesNotExist'],
  ['verb=ListMetadataFormats&identifier=oai:a:b', 'idDoesNotExist'],
];
