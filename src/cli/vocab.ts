import { type Command, Option } from 'commander';
import type { VocabularyOptions } from '../registry/add.js';
import { addCommand } from './options.js';
import { columns, counted, print, printJson } from './output.js';

const CHANGES = [
  ['publish', 'published', 'serve a draft (default: the last version)'],
  ['deprecate', 'deprecated', 'mark a vocabulary as no longer to be used; it is still served (default: all versions)'],
  ['remove', undefined, 'delete a vocabulary; its URIs stop working (default: all versions)'],
] as const;

export function vocabCommand(program: Command): void {
  const vocab = program
    .command('vocab')
    .description('manage the vocabularies')
    .addHelpText('after', '\nExample:\n  fieldgraph vocab add soils.csv');

  addCommand(
    vocab,
    'add <file>',
    'add SKOS in any RDF syntax, or a CSV code list, as a version of a vocabulary',
    'fieldgraph vocab add soils.csv --title "Soil types" --license CC-BY-4.0',
  )
    .option('--slug <slug>', "the vocabulary's name in URLs (default: from its title)")
    .option('--title <text>', 'its title (default: as the file names it)')
    .option('--version <name>', "the version's name (default: as the file states it, or the next number)")
    .addOption(
      new Option('--status <status>', 'a draft is not served').choices(['draft', 'published']).default('published'),
    )
    .option('--license <license>', 'an SPDX id such as CC-BY-4.0, or "Name <https://…>"')
    .option('--description <html>', 'what it is for; only formatting and links are kept')
    .option('--language <tag>', "the language of a CSV's labels")
    .option('--code-column <name>', "the CSV's column of codes")
    .option('--label-column <name>', "the CSV's column of labels")
    .option('--encoding <name>', 'the encoding of text that is not Unicode, such as windows-1252')
    .option('--json', 'print what was added as JSON')
    .action(async (file: string, flags: VocabularyOptions & { json?: boolean }) => {
      const { addVocabulary } = await import('../registry/add.js');
      const added = await addVocabulary(file, flags);
      if (flags.json) return printJson(added);
      const { slug, id, concepts, status, notes } = added;
      const next =
        status === 'draft'
          ? `It is a draft until: fieldgraph vocab publish ${slug}`
          : `It is served at /vocabularies/${slug}`;
      print(`Vocabulary ${slug}, version ${id}: ${counted(concepts, 'concept')}.`, ...notes, next);
    });

  addCommand(
    vocab,
    'list',
    'show the vocabularies that have been added, drafts included',
    'fieldgraph vocab list --json',
  )
    .option('--json', 'print the list as JSON')
    .action(async ({ data, json }: { data: string; json?: boolean }) => {
      const { vocabularies } = (await import('../store/catalogue.js')).readCatalogue(data);
      if (json) return printJson({ vocabularies });
      const rows = vocabularies.flatMap(({ slug, versions }) =>
        versions.map(({ id, status, concepts, title }) => [slug, id, status, concepts.toLocaleString('en'), title]),
      );
      if (rows.length === 0)
        return print(`${data} has only the built-in vocabularies. Add one with: fieldgraph vocab add FILE`);
      print(...columns([['VOCABULARY', 'VERSION', 'STATUS', 'CONCEPTS', 'TITLE'], ...rows]));
    });

  for (const [name, status, description] of CHANGES) {
    addCommand(vocab, `${name} <slug>`, description, `fieldgraph vocab ${name} soil-types --version 2`)
      .option('--version <name>', 'the version')
      .option('--json', 'print the versions that changed as JSON')
      .action(async (slug: string, { data, version, json }: { data: string; version?: string; json?: boolean }) => {
        const [{ changeVersions }, { slugify }] = await Promise.all([
          import('../store/vocabularies.js'),
          import('../fields/ids.js'),
        ]);
        const versions = changeVersions(data, slug, version && slugify(version), status);
        if (json) printJson({ slug, versions, status: status ?? 'removed' });
        else print(...versions.map((id) => `Version ${id} of ${slug} is ${status ?? 'removed'}.`));
      });
  }
}
