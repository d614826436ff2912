// Preloaded into a scan, this writes its CPU seconds to the file that START_MARK names when the first variant is tallied.
// That moment divides start-up from the work on sets, in any build.
const { writeFileSync } = require('node:fs');

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, parameters) {
    const instance = new Instance(...parameters);
    const { tally } = instance.exports;
    if (!tally) return instance;
    const exports = {
      ...instance.exports,
      tally(...values) {
        exports.tally = tally;
        const { user, system } = process.cpuUsage();
        writeFileSync(process.env.START_MARK, String((user + system) / 1e6));
        return tally(...values);
      },
    };
    return { exports };
  },
});
