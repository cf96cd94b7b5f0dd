import { expect, it } from 'vitest';
import { writeDemo } from '../../src/demo/demo.js';
import { ingest } from '../../src/index.js';
import { openPage } from '../support/browser.js';
import { tempFolder } from '../support/files.js';
import { newData, startServer } from '../support/product.js';

it('a person goes from the home page to a field and its crop, and runs a query', async () => {
  const data = newData();
  await ingest(writeDemo(tempFolder()), { data });
  const { url } = await startServer(data);
  const { page, problems } = await openPage(url);
  const heading = () => page.locator('h1').textContent();

  await page.goto(url);
  await page.getByRole('link', { name: 'Made-up fields of a plain', exact: true }).click();
  await page.getByRole('link', { name: 'Next' }).click();
  await page.getByText('Page 2 of 12').waitFor();
  const [id, crop] = await page.locator('tbody tr').first().locator('td').allTextContents();
  await page.getByRole('link', { name: id, exact: true }).click();
  expect([await heading(), page.url()]).toEqual([`Field ${id}`, `${url}doc/field/demo-plain/${id}.html`]);
  await page.getByRole('link', { name: crop, exact: true }).click();
  expect(await heading()).toBe(crop);

  await page.getByRole('link', { name: 'SPARQL' }).click();
  await page.getByRole('button', { name: 'Run' }).click();
  await page.getByText('10 rows.').waitFor();
  expect(problems).toEqual([]);
});
