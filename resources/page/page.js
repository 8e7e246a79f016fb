// Draws and plays a run that xtrace has laid out. `xtrace/runs/page.py` describes the data.
"use strict";
(async () => {
  const $ = (id) => document.getElementById(id);
  const run = JSON.parse($("run").textContent);
  const sound = $("sound"), last = run.stop - 1, rows = run.phonemes.length;
  const CYCLE_SECONDS = 0.02, VISIBLE = 14, BRIGHT = 77, STRONG = 110, AHEAD = 90;
  const TIES = ["#ffffff", "#ffd98a", "#b9f0c8", "#ffb8dc"];
  const PENS = ["#56b4e9", "#f5a623", "#3ecf9e", "#e58fc4", "#f0e442", "#b0a4ff"];

  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const inflate = async (text) => {
    const stream = new Blob([bytes(text)]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Uint8Array(await new Response(stream).arrayBuffer());
  };
  const colours = Object.fromEntries(Object.entries(run.colours).map(([name, rgb]) => [name, bytes(rgb)]));
  const [rings, spectra] = await Promise.all([inflate(run.rings), inflate(run.spectrogram)]);
  for (let at = run.live * rows; at < rings.length; at++) rings[at] += rings[at - run.live * rows];

  let cycle = last, sentence = null, asked = null, untouched = true;

  function add(parent, tag, text = "", style = {}) {
    const made = parent.appendChild(document.createElement(tag));
    made.textContent = text;
    for (const [name, value] of Object.entries(style)) made.style.setProperty(name, value);
    return made;
  }

  function paint(canvas, width, height, map, levelAt, opacityAt) {
    Object.assign(canvas, { width, height });
    const image = new ImageData(width, height), pixels = image.data;
    for (let x = 0; x < width; x++) {
      const opacity = opacityAt(x);
      for (let y = 0; opacity && y < height; y++) {
        const level = 3 * levelAt(x, y), at = 4 * (y * width + x);
        for (let part = 0; part < 3; part++) pixels[at + part] = colours[map][level + part];
        pixels[at + 3] = opacity;
      }
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
  }

  const opacity = (when) => (when <= cycle ? 255 : sound.paused ? AHEAD : 0);
  const share = (slice) => `${(100 * (slice - sentence.view[0])) / (sentence.view[1] - sentence.view[0])}%`;
  const stretch = ([start, end]) => ({ left: share(start), width: share(sentence.view[0] + end - start) });

  function phoneme(slice, row) {
    const when = Math.min(slice <= cycle ? cycle : last, slice + run.live - 1);
    return rings[((when - run.first) * run.live + (slice % run.live)) * rows + row];
  }

  function open(next) {
    [sentence, asked] = [next, null];
    for (const id of ["cards", "words", "ruler"]) $(id).replaceChildren();
    sentence.cards.forEach((card, number) => {
      const tie = { "--tie": TIES[number % TIES.length] };
      card.view = add($("cards"), "div", "", { ...tie, "min-width": `min(${card.width}em, 100%)` });
      card.view.className = "card";
      card.drawn = null;
      for (const row of card.rows) {
        row.curve = bytes(row.levels);
        row.view = add(card.view, "button");
        row.view.className = "row";
        add(row.view, "span", row.word);
        row.strip = add(row.view, "canvas");
        row.view.onclick = () => ask(asked?.row === row ? null : { card, row });
      }
      if (card.announced !== null) {
        card.band = add($("words"), "span", card.rows[0].word, { ...tie, ...stretch(card.rows[0].span) });
        if (card.band.scrollWidth > card.band.clientWidth + 2) card.band.style.color = "transparent";
      }
    });
    const [start, end] = sentence.view, step = 25 * Math.ceil((end - start) / ($("ruler").clientWidth / 2));
    for (let at = Math.ceil(start / step) * step; at < end - step / 2; at += step) {
      add($("ruler"), "span", (at * CYCLE_SECONDS).toFixed(1), { left: share(at) });
    }
    ask(null);
  }

  function drawCard(card, deciding) {
    const length = card.rows[0].curve.length, step = Math.min(Math.max(cycle - card.first, -1), length - 1);
    card.view.classList.toggle("deciding", deciding);
    if (card.drawn === (card.drawn = `${step} ${sound.paused}`)) return;
    const won = card.announced !== null && card.announced <= cycle, over = step === length - 1;
    const best = Math.max(...card.rows.map((row) => row.curve[step] ?? 0));
    card.band?.classList.toggle("ahead", !won);
    card.rows.forEach((row, place) => {
      const now = row.curve[step] ?? 0, risen = row.curve.subarray(0, step + 1).some((x) => x >= VISIBLE);
      const looks = { ahead: !risen && !(won && !place), won: won && !place, bright: !over && now >= BRIGHT };
      looks.leading = looks.bright && !won && now === best;
      for (const [name, on] of Object.entries(looks)) row.view.classList.toggle(name, on);
      const faint = (x) => (looks.ahead ? 255 : opacity(card.first + x));
      paint(row.strip, length, 1, "activation", (x) => row.curve[x], faint);
      if (looks.won) {
        const pen = Object.assign(row.strip.getContext("2d"), { fillStyle: "#17c964" });
        pen.fillRect(card.announced - card.first, 0, Math.ceil(length / 30), 1);
      }
    });
  }

  function drawLanes() {
    const [start, end] = sentence.view, [height, columns] = run.spectrogram_size;
    const fine = columns / (run.stop - run.first), offset = (start - run.first) * fine;
    paint($("phonemes"), end - start, rows, "phonemes", (x, y) => phoneme(start + x, y), (x) => opacity(start + x));
    paint($("spectrogram"), (end - start) * fine, height, "spectrum", (x, y) => spectra[y * columns + offset + x],
      (x) => Math.max(opacity(start + Math.floor(x / fine)), AHEAD));
    const strongest = (slice) => {
      let best = 0;
      for (let row = 1; row < rows; row++) if (phoneme(slice, row) > phoneme(slice, best)) best = row;
      return phoneme(slice, best) >= STRONG ? best : 0;
    };
    const lane = $("strongest"), pixels = lane.clientWidth / (end - start);
    const letter = 0.5 * parseFloat(getComputedStyle(lane).fontSize);
    lane.replaceChildren();
    for (let from = start, taken = 0, to; from < Math.min(cycle + 1, end); from = to) {
      const row = strongest(from), name = run.phonemes[row];
      for (to = from + 1; to < Math.min(cycle + 1, end) && strongest(to) === row; ) to++;
      const middle = ((from + to) / 2 - start) * pixels, half = (name.length * letter) / 2;
      if (row && to - from > 1 && middle - half >= taken) {
        add(lane, "span", name, { left: `${middle}px` });
        taken = middle + half + 1;
      }
    }
    $("playhead").style.left = share(cycle + 1);
  }

  function drawCurves() {
    const { card, row } = asked, length = row.curve.length, plot = $("plot");
    const line = (points, stroke, width) => {
      const made = plot.appendChild(document.createElementNS(plot.namespaceURI, "polyline"));
      made.setAttribute("points", points.map(([x, y]) => `${(100 * x) / length},${100 - y / 2.55}`).join(" "));
      Object.assign(made.style, { stroke, strokeWidth: width });
    };
    plot.replaceChildren();
    $("legend").replaceChildren();
    card.rows.forEach((each, place) => {
      const colour = each === row ? "#ffffff" : PENS[place % PENS.length];
      line(Array.from(each.curve, (level, x) => [x + 0.5, level]), colour, each === row ? 4 : 1.5);
      add($("legend"), "span", each.word, { color: colour });
    });
    line([[cycle + 0.5 - card.first, 0], [cycle + 0.5 - card.first, 255]], "#4fe0e8", 2);
    const won = row === card.rows[0] && card.announced !== null;
    $("story").textContent = `“${row.word}” rose to ${(Math.max(...row.curve) / 255).toFixed(2)} and ` +
      `${won ? `was announced at cycle ${card.announced}` : "lost"}. ` +
      `Activation from 0 to 1, over cycles ${card.first} to ${card.first + length - 1}:`;
  }

  function ask(question) {
    asked?.row.view.removeAttribute("aria-pressed");
    asked = question;
    asked?.row.view.setAttribute("aria-pressed", "true");
    $("curves").hidden = !asked;
    Object.assign($("pointed").style, asked ? stretch(asked.row.span) : { width: 0 });
    if (asked) {
      drawCurves();
      $("curves").scrollIntoView({ block: "nearest" });
    }
  }

  function show(wanted) {
    cycle = Math.min(Math.max(wanted, run.first), last);
    const next = run.sentences.findLast((each) => each.due <= cycle) ?? run.sentences[0];
    if (next !== sentence) open(next);
    const deciding = sentence.cards.find((card) => card.first <= cycle && cycle < card.decided);
    for (const card of sentence.cards) drawCard(card, card === deciding);
    drawLanes();
    if (asked) drawCurves();
    document.body.classList.toggle("playing", !sound.paused);
    $("play").textContent = sound.paused ? "Play" : "Pause";
    $("scrub").value = cycle;
    $("cycle").textContent = `cycle ${cycle}`;
  }

  function go(wanted) {
    untouched = false;
    show(wanted);
    sound.currentTime = (cycle - run.first + 0.5) * CYCLE_SECONDS;
  }

  function follow() {
    if (sound.paused) return;
    const now = run.first + Math.floor(sound.currentTime / CYCLE_SECONDS);
    if (now !== cycle) show(now);
    requestAnimationFrame(follow);
  }

  function toggle() {
    if (!sound.paused) return sound.pause();
    go(untouched || cycle === last ? run.first : cycle);
    sound.play().catch(() => show(cycle));
  }

  function step(cycles) {
    sound.pause();
    go(cycle + cycles);
  }

  function changeSpeed(steps) {
    const speed = $("speed");
    speed.selectedIndex = Math.min(Math.max(speed.selectedIndex + steps, 0), speed.length - 1);
    sound.playbackRate = Number(speed.value);
  }

  function scrub(event) {
    const box = $("over").getBoundingClientRect(), [start, end] = sentence.view;
    const next = run.sentences[run.sentences.indexOf(sentence) + 1];
    const slice = Math.floor(start + ((event.clientX - box.left) / box.width) * (end - start));
    if (event.buttons) go(Math.min(Math.max(slice, sentence.due), (next?.due ?? run.stop) - 1));
  }

  sound.onplay = follow;
  sound.onpause = () => show(sound.ended ? last : cycle);
  $("play").onclick = toggle;
  $("back").onclick = () => step(-1);
  $("forward").onclick = () => step(1);
  $("speed").onchange = () => changeSpeed(0);
  Object.assign($("scrub"), { min: run.first, max: last, oninput: () => go(Number($("scrub").value)) });
  $("over").onpointerdown = $("over").onpointermove = scrub;
  window.onresize = () => drawLanes();
  document.onkeydown = (event) => {
    const far = event.shiftKey ? 10 : 1, own = event.key === " " && event.target.matches("button, select");
    const act = {
      " ": toggle, ArrowLeft: () => step(-far), ArrowRight: () => step(far),
      Home: () => go(run.first), End: () => step(last), Escape: () => ask(null),
      "[": () => changeSpeed(-1), "]": () => changeSpeed(1),
    }[event.key];
    if (act && !own && !event.metaKey && event.ctrlKey === event.altKey) {
      event.preventDefault();
      act();
    }
  };
  for (const [name, count] of run.classes) add($("classes"), "span", count > 2 ? name : "", { "flex-grow": count });
  $("about").textContent = run.about;
  show(Math.min(run.sentences[1]?.due - 1 || last, last));
  document.body.dataset.ready = "true";
})();
