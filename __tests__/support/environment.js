const v8 = require('node:v8');
const vm = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

v8.setFlagsFromString('--expose-gc');

/** Hands tests what Jest's sandbox hides: the real process, real timers and the collector. */
module.exports = class extends TestEnvironment {
  constructor(...args) {
    super(...args);
    this.global.host = { process, setImmediate, gc: vm.runInNewContext('gc') };
  }
};
