export default {
  render({ model, el }) {
    let clicked = false;
    el.classList.add("hm-board");
    el.addEventListener("click", ({ target }) => {
      const button = target.closest("button[data-action]");
      if (!button) return;
      clicked = true;
      button.textContent = "Working ...";
      for (const other of el.querySelectorAll("button")) other.disabled = true;
      model.send({ action: button.dataset.action });
    });
    const show = () => {
      el.innerHTML = model.get("value");
      // The button that was pressed is gone, so take the reader to the new model.
      const top = clicked && el.querySelector(".hm-model");
      clicked = false;
      if (!top) return;
      top.focus({ preventScroll: true });
      top.scrollIntoView({ block: "nearest" });
    };
    model.on("change:value", show);
    show();
  },
};
