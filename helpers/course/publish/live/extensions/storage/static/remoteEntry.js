// Keeps a learner's files whole in the browser's storage. It imports nothing, so it needs no build.
(() => {
  const PAUSE = 1000; // milliseconds between saves, because a tab is closed more lightly than a program

  // JupyterLab's own autosave loses what is typed during a save, and stops once one is refused.
  function saveOften(context) {
    const { model } = context;
    const sources = () => JSON.stringify([...model.cells].map((cell) => cell.sharedModel.source));
    let [saving, changed, saved] = [false, false, sources()];
    model.contentChanged.connect(() => (changed = true));
    context.saveState.connect((_, state) => {
      saving = state === "started";
      if (saving) [changed, saved] = [false, sources()];
      else if (changed) model.dirty = true;
    });
    const timer = setInterval(() => {
      if (saving || !changed || !model.dirty) return;
      // A cell that waits to be run has lost its output, which may be the record of a right answer.
      const running = [...model.cells].some((cell) => cell.executionState === "running");
      if (!running || sources() !== saved) context.save().catch(() => {}); // JupyterLab says why
    }, PAUSE);
    context.disposed.connect(() => clearInterval(timer));
  }

  // A notebook file stores an output's text as a list of lines. Jupyter's server joins them, but
  // JupyterLite does not, and would show them with commas between.
  function joinLines(contents) {
    const get = contents.get.bind(contents);
    contents.get = async (path, options) => {
      const file = await get(path, options);
      const cells = path.endsWith(".ipynb") ? file.content?.cells : null;
      for (const output of cells?.flatMap((cell) => cell.outputs ?? []) ?? []) {
        if (Array.isArray(output.text)) output.text = output.text.join("");
        for (const [type, value] of Object.entries(output.data ?? {}))
          if (Array.isArray(value) && !type.endsWith("json")) output.data[type] = value.join("");
      }
      return file;
    };
  }

  // JupyterLite decodes an uploaded CSV file as UTF-8, which destroys text in any other encoding.
  // It chooses by the suffix, so such a file is stored under another and then given its own name.
  function keepBytes(contents, uploaded) {
    const save = contents.save.bind(contents);
    const received = new Map(); // a large file comes in chunks numbered from 1, and the last is -1
    contents.save = async (path, file) => {
      let saved = await save(path, file);
      if (file?.format !== "base64") return saved;
      const bytes = (file.chunk && file.chunk !== 1 ? (received.get(path) ?? "") : "") + atob(file.content);
      if (file.chunk > 0) return received.set(path, bytes), saved;
      received.delete(path);
      if (saved.format === "text" && saved.content.includes("\ufffd")) {
        const draft = `${path}.hatmatrix-bytes`;
        await save(draft, { name: draft, type: "file", format: "base64", content: btoa(bytes) });
        saved = await contents.rename(draft, path);
      }
      await uploaded(path);
      return saved;
    };
  }

  function activate(app) {
    const open = new Set();
    const { contents } = app.serviceManager;
    // The learner has agreed to overwrite this notebook. Its tab must not save the old one again.
    const reload = (path) => Promise.all([...open].filter((x) => x.path === path).map((x) => x.revert()));
    joinLines(contents);
    keepBytes(contents, reload);
    app.docRegistry.addWidgetExtension("Notebook", {
      createNew(_, context) {
        if (open.has(context)) return; // a second view of the same notebook
        open.add(context);
        context.disposed.connect(() => open.delete(context));
        context.ready.then(() => saveOften(context));
      },
    });
  }

  const plugin = { id: "hatmatrix-storage:files", autoStart: true, activate };
  (window._JUPYTERLAB ??= {})["hatmatrix-storage"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: [plugin] }),
  };
})();
