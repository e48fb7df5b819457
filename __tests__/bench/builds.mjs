import { execFileSync } from 'node:child_process';
import { basename, dirname, resolve } from 'node:path';

/** A built checkout of bedeck, named by its folder or its dist, and the file that Node imports from it. */
export function findBuild(label, path) {
  const folder = basename(path) === 'dist' ? dirname(resolve(path)) : resolve(path);
  const args = ['--input-type=module', '-e', "console.log(import.meta.resolve('bedeck'))"];
  const url = execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' }).trim();
  return { label, folder, url };
}
