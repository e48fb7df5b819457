require('./use.cjs')(require).then(console.log);
