'use strict';
// The accuracy suites of docs/accuracy.md. They read ../shared/data.
module.exports = { series: require('./series'), tables: require('./tables') };
