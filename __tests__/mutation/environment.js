const Environment = require('../support/environment.js');

/** Skips the rest of a file once one of its tests has failed. */
module.exports = class extends Environment {
  failed = false;

  async handleTestEvent(event, state) {
    await super.handleTestEvent?.(event, state);
    if (event.name === 'test_done' && event.test.errors.length) this.failed = true;
    if (event.name === 'test_start' && this.failed) event.test.mode = 'skip';
  }
};
