// A JupyterLab extension, which the wheel installs in share/jupyter/labextensions.
//
// A saved output names a widget that is lost with its kernel, and ipywidgets then shows only
// "model not found". For the course's widgets, this shows the picture in the same output instead.
// It also lets their controls keep the keyboard, and mends two faults in the look of Markdown.
// It imports nothing, so it needs no build: the last statement is all that JupyterLab asks for.
(() => {
  const VIEW = "application/vnd.jupyter.widget-view+json";
  const ADVICE =
    "This is the saved picture. To bring it back to life, choose Run All Cells in the Run menu.";
  const BOXES = ".hm-explorer, .hm-workbench";
  // MathJax scales its font, whose x is 0.442 em tall, to match the x of the text around it. It
  // cannot measure a cell that is off the page, and sets no size there. A size that it sets wins.
  const STYLE = `
    .jp-MarkdownOutput mjx-container[jax="CHTML"] { font-size: calc(1ex / 0.442); }
    .jp-MarkdownOutput.jp-RenderedHTMLCommon details > pre { margin-block: 1em; }`;

  function isOurs(data) {
    return VIEW in data && "image/png" in data && /^(Explorer|Workbench): /.test(data["text/plain"]);
  }

  function savedPicture({ data, metadata }) {
    const { alt = "", width } = metadata["image/png"] ?? {};
    const [box, advice, image] = ["div", "div", "img"].map((tag) => document.createElement(tag));
    advice.textContent = ADVICE;
    advice.style.cssText = `margin-bottom: 4px; padding: 4px 10px; color: var(--jp-ui-font-color0);
      background: var(--jp-layout-color2); border-left: 4px solid var(--jp-brand-color1)`;
    Object.assign(image, { alt, src: `data:image/png;base64,${data["image/png"]}` });
    image.style.width = "100%";
    box.className = "hm-saved";
    box.style.maxWidth = `${Number(width) || 900}px`;
    box.append(advice, image);
    return box;
  }

  // Show the picture while the renderer waits for the kernel, and keep it if no widget comes.
  function addFallback(renderer) {
    const render = renderer.renderModel.bind(renderer);
    renderer.renderModel = async (output) => {
      if (!isOurs(output.data)) return render(output);
      const picture = savedPicture(output);
      const rendering = render(output);
      renderer.node.replaceChildren(picture);
      picture.animate({ opacity: [0, 0, 1] }, 600); // a cell that has just run is live before then
      await rendering;
      if (!renderer.widgets?.length) renderer.node.replaceChildren(picture);
    };
    return renderer;
  }

  function extendNotebook({ content: { rendermime } }, context) {
    const create = rendermime.createRenderer.bind(rendermime);
    const prefer = rendermime.preferredMimeType.bind(rendermime);
    rendermime.createRenderer = (type) => (type === VIEW ? addFallback(create(type)) : create(type));
    // A lesson that is only partly run is saved as untrusted, which would hide its running
    // explorers after a reload. If the file holds no widgets, they can come only from the kernel.
    rendermime.preferredMimeType = (data, safe) =>
      isOurs(data) && rendermime.getFactory(VIEW) && !context.model.getMetadata("widgets")
        ? VIEW
        : prefer(data, safe);
  }

  // The notebook takes plain keys as commands even while a control has the focus: an arrow leaves
  // the cell, and X cuts it. It looks for this attribute at each press, so Shift+Enter and Ctrl+S
  // can still pass. Stopping the event would not do: JupyterLite sees it before the control does.
  function keepPlainKeys({ target, key, ctrlKey, metaKey, altKey }) {
    if (!target.closest?.(BOXES)) return;
    const isCommand = ctrlKey || metaKey || altKey || /^(Enter|Escape|F\d+)$/.test(key);
    target.toggleAttribute("data-lm-suppress-shortcuts", !isCommand);
    if (key === "Escape") target.closest(".jp-Cell")?.focus({ preventScroll: true });
  }

  // A press on a slider's track, or on a heading that unfolds, would give the focus to the cell.
  function focusControl(event) {
    if (event.button !== 0 || !event.target.closest?.(BOXES)) return;
    const knob = event.target.closest(".slider-container")?.querySelector(".noUi-handle");
    const control = knob ?? event.target.closest(".jupyter-widget-Collapse-header");
    if (!control) return;
    if (!control.hasAttribute("tabindex")) control.tabIndex = -1;
    event.preventDefault();
    control.focus({ preventScroll: true });
  }

  function activate(app) {
    app.docRegistry.addWidgetExtension("Notebook", { createNew: extendNotebook });
    window.addEventListener("keydown", keepPlainKeys, true);
    window.addEventListener("mousedown", focusControl, true);
    document.head.append(Object.assign(document.createElement("style"), { textContent: STYLE }));
  }

  const plugin = {
    id: "hatmatrix:saved-pictures",
    description: "Shows an explorer's saved picture while the kernel does not have the explorer.",
    autoStart: true,
    activate,
  };
  (window._JUPYTERLAB ??= {}).hatmatrix = {
    init() {},
    get: async () => () => ({ __esModule: true, default: [plugin] }),
  };
})();
