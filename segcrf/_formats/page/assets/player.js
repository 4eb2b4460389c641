// Play the notes with a small synthesiser, scheduling only a little ahead of the clock.

const AHEAD_SECONDS = 1.5; // more than the second for which a hidden tab's timers may sleep
const LEAD_SECONDS = 0.05;
const RELEASE_SECONDS = 0.25;
const HARMONICS = [0, 1, 0.42, 0.2, 0.1, 0.05, 0.025];

class Player {
  #audio;
  #wave;
  #output = null;
  #timer;
  #origin; // the audio clock's time at the piece's time 0
  #start; // the quarter at which this run began
  #scheduled; // and the one up to which it is scheduled
  #withChords;

  get isPlaying() {
    return this.#output !== null;
  }

  /** The quarter that is sounding. */
  get quarter() {
    return Math.max(quarterAt(this.#audio.currentTime - this.#origin), this.#start);
  }

  play(quarter, withChords) {
    this.stop();
    const audio = (this.#audio ??= new AudioContext());
    audio.resume();
    this.#wave ??= new PeriodicWave(audio, { imag: HARMONICS });
    this.#output = new GainNode(audio);
    this.#output.connect(new DynamicsCompressorNode(audio)).connect(audio.destination);
    this.#origin = audio.currentTime + LEAD_SECONDS - secondAt(quarter);
    this.#start = this.#scheduled = quarter;
    this.#withChords = withChords;
    this.#schedule();
    this.#timer = setInterval(() => this.#schedule(), 200);
  }

  stop() {
    clearInterval(this.#timer);
    const output = this.#output;
    this.#output = null;
    output?.gain.setTargetAtTime(0, this.#audio.currentTime, 0.02);
    setTimeout(() => output?.disconnect(), 200);
  }

  #schedule() {
    const from = this.#scheduled;
    const until = quarterAt(this.#audio.currentTime - this.#origin + AHEAD_SECONDS);
    if (until <= from) return;
    const isNew = (start) => start >= from || from === this.#start;
    for (const note of notesBetween(from, until)) {
      if (isNew(notes.start[note])) this.#sound(notes.pitch[note], notes.start[note], notes.end[note], 0.14, 0.7);
    }
    for (let index = segmentAt(from); this.#withChords && segmentStarts[index] < until; index++) {
      const { start, end, block } = segments[index];
      if (isNew(start)) for (const pitch of block) this.#sound(pitch, start, end, 0.05, 6);
    }
    this.#scheduled = until;
  }

  #sound(pitch, startQuarter, endQuarter, level, decaySeconds) {
    const audio = this.#audio;
    const start = Math.max(this.#origin + secondAt(Math.max(startQuarter, this.#start)), audio.currentTime);
    const end = Math.max(this.#origin + secondAt(endQuarter), start + 0.03);
    const frequency = 440 * 2 ** ((pitch - 69) / 12);
    const oscillator = new OscillatorNode(audio, { frequency, periodicWave: this.#wave });
    const envelope = new GainNode(audio, { gain: 0 });
    envelope.gain.setTargetAtTime(level, start, 0.004);
    envelope.gain.setTargetAtTime(level / 6, start + 0.02, decaySeconds);
    envelope.gain.setTargetAtTime(0, end, RELEASE_SECONDS / 6);
    oscillator.connect(envelope).connect(this.#output);
    oscillator.start(start);
    oscillator.stop(end + RELEASE_SECONDS);
  }
}
