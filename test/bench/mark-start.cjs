// Preloaded into a scan, this writes its CPU seconds to the file that START_MARK names when the first genotypes reach the
// kernels. That moment divides start-up from the work on sets, in any build.
const { writeFileSync } = require('node:fs');

const { Instance } = WebAssembly;
WebAssembly.Instance = new Proxy(Instance, {
  construct(target, parameters) {
    WebAssembly.Instance = Instance;
    const { user, system } = process.cpuUsage();
    writeFileSync(process.env.START_MARK, String((user + system) / 1e6));
    return new target(...parameters);
  },
});
