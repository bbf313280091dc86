// The widget that Solara shows. It loads the shell, and gives it a way to ask the server things.

const ASK_AGAIN_MS = 5000;

/** Requests go one at a time and in order. One whose answer was lost with the connection is asked again. */
function connect(model) {
  const prefix = Math.random().toString(36).slice(2);
  let count = 0;
  let queue = Promise.resolve();
  let waiting = null;
  model.on("msg:custom", (reply) => reply.id === waiting?.id && waiting.resolve(reply));

  async function ask(method, args, files) {
    const id = `${prefix}-${count++}`;
    const send = () => model.send({ id, method, arguments: args }, undefined, files);
    const timer = setInterval(send, ASK_AGAIN_MS * (files.length ? 12 : 1));
    try {
      return await new Promise((resolve) => {
        waiting = { id, resolve };
        send();
      });
    } finally {
      clearInterval(timer);
    }
  }

  return (method, args, files) => {
    const reply = queue.then(() => ask(method, args, files));
    queue = reply.catch(() => {});
    return reply;
  };
}

export default {
  async render({ model, el }) {
    const { start } = await import(new URL("/ambusim/static/shell.js", location.href));
    return start(el, connect(model));
  },
};
