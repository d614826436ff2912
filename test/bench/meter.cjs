// Preloaded into the command of any build, this writes what the process used to the file that METER_FILE names. Start-up
// ends when the kernels count their first variant.
const { writeFileSync } = require('node:fs');

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
let startUp;

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, parameters) {
    const instance = new Instance(...parameters);
    const { tally } = instance.exports;
    if (!tally) return instance;
    const exports = {
      ...instance.exports,
      tally(...values) {
        exports.tally = tally;
        startUp ??= cpuSeconds();
        return tally(...values);
      },
    };
    return { exports };
  },
});

process.on('exit', () => {
  const used = { cpu: cpuSeconds(), startUp, megabytes: process.resourceUsage().maxRSS / 1024 };
  writeFileSync(process.env.METER_FILE, JSON.stringify(used));
});
