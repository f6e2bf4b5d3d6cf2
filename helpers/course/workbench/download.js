export default {
  render({ model, el }) {
    const tickets = new Set();
    const button = document.createElement("button");
    button.className = "jupyter-widgets jupyter-button widget-button";
    button.textContent = "Download";
    button.addEventListener("click", () => {
      const ticket = Math.random().toString(36);
      tickets.add(ticket);
      model.send({ ticket });
    });
    model.on("msg:custom", ({ ticket, name }, buffers) => {
      if (!tickets.delete(ticket)) return;
      const href = URL.createObjectURL(new Blob(buffers, { type: "application/octet-stream" }));
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    });
    el.append(button);
  },
};
