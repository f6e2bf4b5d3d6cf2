// A JupyterLab extension, which the wheel installs in share/jupyter/labextensions.
//
// A saved output names a widget that is lost with its kernel, and ipywidgets then shows only
// "model not found". For the course's widgets, this shows the picture in the same output instead.
// It imports nothing, so it needs no build: the last statement is all that JupyterLab asks for.
(() => {
  const VIEW = "application/vnd.jupyter.widget-view+json";
  const ADVICE =
    "This is the saved picture. To bring it back to life, choose Run All Cells in the Run menu.";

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

  const plugin = {
    id: "hatmatrix:saved-pictures",
    description: "Shows an explorer's saved picture while the kernel does not have the explorer.",
    autoStart: true,
    activate: (app) => void app.docRegistry.addWidgetExtension("Notebook", { createNew: extendNotebook }),
  };
  (window._JUPYTERLAB ??= {}).hatmatrix = {
    init() {},
    get: async () => () => ({ __esModule: true, default: [plugin] }),
  };
})();
