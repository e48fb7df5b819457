import { before, memoize } from 'bedeck';

let runs = 0;
const method = () => ++runs;
Reflect.defineMetadata('guards', 'admin', method);
const find = before(memoize(method), () => {});
console.log([find({ id: 1 }), find({ id: 1 }), Reflect.getMetadata('guards', find)].join());
