export default ({ defineOperator, map, ports, setting, z }) =>
  defineOperator({
    name: "gain",
    description: "Scales every antenna's samples",
    input: ports.samples,
    output: ports.samples,
    settings: z.strictObject({ decibels: setting(z.number().default(0), "The gain", "dB") }),
    create: ({ decibels }) =>
      map((event) => {
        if (event.kind === "gap") return event;
        const factor = 10 ** (decibels / 20);
        // Other blocks may be reading the same chunk, so change a copy.
        const samples = event.samples.clone();
        for (let antenna = 0; antenna < samples.rows; antenna++) {
          for (let t = 0; t < samples.columns; t++) {
            samples.set(antenna, t, factor * samples.re(antenna, t), factor * samples.im(antenna, t));
          }
        }
        return { ...event, samples };
      }),
  });
