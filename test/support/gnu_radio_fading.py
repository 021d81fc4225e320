"""Passes users' cf32 files through GNU Radio's own fading and channel models, and writes the antennas, interleaved.

    gnu_radio_fading.py OUTPUT ANTENNAS NOISE_VOLTAGE USER...
"""
import sys

from gnuradio import blocks, channels, gr

RATE = 7.68e6
DOPPLER = 10
# For each user: its carrier offset in hertz, its clock's rate, and its first path's delay in samples.
USERS = [(850, 1.0, 4.0), (550, 1 + 5e-6, 5.6), (700, 1 - 5e-6, 8.0)]
PATH_DELAYS = [0, 0.9, 2.3]
PATH_GAINS = [0.8, 0.5, 0.33]

output, antennas, noise, paths = sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), sys.argv[4:]
graph = gr.top_block()
sums = [blocks.add_cc() for _ in range(antennas)]
for user, (path, (offset, clock, delay)) in enumerate(zip(paths, USERS)):
    radio = channels.channel_model(0, offset / RATE, clock, [1])
    graph.connect(blocks.file_source(gr.sizeof_gr_complex, path), radio)
    for antenna in range(antennas):
        delays = [delay + extra for extra in PATH_DELAYS]
        seed = 1 + 1000 * user + 50 * antenna
        fading = channels.selective_fading_model(8, DOPPLER / RATE, False, 0, seed, delays, PATH_GAINS, 16)
        graph.connect(radio, fading, (sums[antenna], user))
interleave = blocks.interleave(gr.sizeof_gr_complex)
for antenna, total in enumerate(sums):
    graph.connect(total, channels.channel_model(noise, 0, 1.0, [1], antenna + 1), (interleave, antenna))
graph.connect(interleave, blocks.file_sink(gr.sizeof_gr_complex, output))
graph.run()
