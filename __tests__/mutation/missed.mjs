// A run takes minutes, so each mutant that no test catches is listed as soon as it is known.
import { relative } from 'node:path';
import { declareValuePlugin, PluginKind } from '@stryker-mutator/api/plugin';

export const MISSED = ['Survived', 'NoCoverage'];

function onMutantTested({ status, fileName, location, replacement }) {
  if (!MISSED.includes(status)) return;
  const place = `${relative('.', fileName)}:${location.start.line}:${location.start.column}`;
  console.log(`${status} ${place} -> ${replacement.replace(/\s+/g, ' ')}`);
}

export const strykerPlugins = [
  declareValuePlugin(PluginKind.Reporter, 'missed', { onMutantTested }),
];
