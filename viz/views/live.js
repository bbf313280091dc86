// The live view. Another view, such as a lesson, can set it up:
//
//   const live = await app.show("live");
//   await live.stage({                       // every key is optional
//     values: { preset: "dynamic" },         // start again, with these over the server's own settings
//     change: { theta: 0.9 },                // or change the run that is going
//     calls: [{ zone: "3707", after: 2 }],   // place calls, by zone id, some minutes from now
//     speed: 2, shading: "demand", pauseAt: ["dispatch", "redeploy"], follow: 3, play: true,
//   });
//   live.setPanel(element, "Lesson");        // show something beside the map; null takes it away
//
// `live.run` is the `Run` of static/live/run.js, with its `player`, `feed` and events.

import { button, h } from "../static/dom.js";
import { Run } from "../static/live/run.js";
import { symbolLegend } from "../static/map/legend.js";
import { clockFace, playButton, speedSlider, togglePlay } from "../static/transport.js";

export async function mount(element, app) {
  const run = new Run(app);
  const [side, holder] = [h("aside"), h(".holder")];
  run.addEventListener("map", () => holder.replaceChildren(run.map.element));
  const bar = h(".transport", playButton(run.player), button("Reset", () => run.reset()), speedSlider(run.player), clockFace(run.player));
  element.append(side, h(".middle", bar, holder, symbolLegend()));
  return {
    run,
    show: () => run.show(),
    hide: () => run.player.pause(),
    keys: { " ": () => togglePlay(run.player) },
    stage: (scene) => run.stage(scene),
    setPanel: (panel) => side.replaceChildren(panel ?? ""),
  };
}
