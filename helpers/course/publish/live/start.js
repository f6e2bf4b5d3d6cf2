// The kernel's worker loads this in place of pyodide.js. It starts the real Pyodide, installs the
// site's wheels, and reports each step to the page. `course` comes from build.py.
self.loadPyodide = async ({ indexURL: here, course }) => {
  const page = new BroadcastChannel(`hatmatrix ${new URL("..", here)}`);
  const DOWNLOAD = 0.5; // its share of the progress bar
  const IMPORTS = ["numpy", "pandas", "scipy.linalg", "formulaic", "matplotlib.figure", "ipywidgets"];
  const plainFetch = self.fetch;
  let received = 0;

  self.fetch = async (...request) => {
    const response = await plainFetch(...request);
    response.clone().blob().then(({ size }) => {
      received += size;
      page.postMessage({ step: "Downloading Python", done: DOWNLOAD * Math.min(received / course.bytes, 1) });
    }, () => {});
    return response;
  };

  async function download(address) {
    const response = await fetch(new URL(address, here));
    if (!response.ok) throw new Error(`${response.url} gave the status ${response.status}.`);
    return response.arrayBuffer();
  }

  try {
    const indexURL = new URL(course.pyodide, here).href;
    importScripts(`${indexURL}pyodide.js`); // which replaces this function with the real one
    const env = { HOME: "/home/pyodide", PYTHONSTARTUP: "/home/pyodide/start.py", MPLBACKEND: course.backend };
    const [pyodide, ...wheels] = await Promise.all([
      self.loadPyodide({ indexURL, env, packages: course.packages }),
      ...course.wheels.map(download),
    ]);
    self.fetch = plainFetch;
    const extractDir = pyodide.runPython("__import__('site').getsitepackages()[0]");
    for (const wheel of wheels) pyodide.unpackArchive(wheel, "zip", { extractDir });
    pyodide.FS.writeFile(env.PYTHONSTARTUP, `get_ipython().extension_manager.load_extension("${course.extension}")`);
    // Importing now uses the time in which the learner reads the lesson's opening.
    for (const [i, name] of IMPORTS.entries()) {
      const done = DOWNLOAD + ((1 - DOWNLOAD) * i) / IMPORTS.length;
      page.postMessage({ step: `Starting ${name.split(".")[0]}`, done });
      pyodide.pyimport(name).destroy();
    }
    return pyodide;
  } catch (error) {
    page.postMessage({ failure: error.message.trim().split("\n").at(-1) });
    throw error;
  }
};
