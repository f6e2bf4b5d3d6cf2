const STOPPED =
  "The kernel has stopped or restarted, so this needs running again. Choose Run All Cells in the Run menu.";
const OFFLINE =
  "The connection to the kernel is lost. If JupyterLab was stopped, start it again and run the cells.";
// A kernel that made a widget is "starting" only if something else has restarted it.
const ENDINGS = ["restarting", "autorestarting", "starting", "terminating", "dead"];

export default () => {
  const views = new Set();
  let problem = "";

  function show(el) {
    el.textContent = problem;
    for (const other of el.parentElement?.children ?? []) other.inert = other !== el && problem !== "";
  }

  function report(now) {
    if (problem === STOPPED || problem === now) return;
    problem = now;
    views.forEach(show);
  }

  return {
    initialize({ model }) {
      const kernel = model.widget_manager?.kernel;
      if (!kernel?.statusChanged) return undefined; // this front end does not tell us
      function check() {
        if (kernel.isDisposed || ENDINGS.includes(kernel.status)) report(STOPPED);
        else report(kernel.connectionStatus === "connected" ? "" : OFFLINE);
      }
      const signals = [kernel.statusChanged, kernel.connectionStatusChanged, kernel.disposed];
      signals.forEach((signal) => signal?.connect(check));
      return () => signals.forEach((signal) => signal?.disconnect(check));
    },
    render({ model, el }) {
      el.classList.add("hm-lifeline");
      el.setAttribute("role", "alert");
      views.add(el);
      requestAnimationFrame(() => show(el)); // by then it is in its box
      // With "Save Widget State Automatically" on, a widget comes back from the file with no kernel.
      model.widget_manager?.get_model(model.get("own_id")).then((own) => own.comm || report(STOPPED), () => {});
      return () => views.delete(el);
    },
  };
};
