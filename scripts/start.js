// `npm start` serves the demo, and `npm start -- FILE` serves that file.
import './setup.js';

const { main } = await import('../dist/cli/main.js');
const args = process.argv.slice(2);

// npm runs scripts in the package's folder, but the user's paths start where the command was typed.
process.chdir(process.env.INIT_CWD ?? '.');

const isOptionValue = (i) => /^--(?!strict$|demo$)[^=]+$/.test(args[i - 1] ?? '');
const namesData =
  process.env.FIELDGRAPH_DATA ||
  args.some((arg, i) => /^--data(=|$)/.test(arg) || (!arg.startsWith('-') && !isOptionValue(i)));
process.exitCode = await main(['serve', ...(namesData ? [] : ['--demo']), ...args]);
