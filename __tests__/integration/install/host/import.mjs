import use from './use.cjs';

console.log(await use((name) => import(name)));
