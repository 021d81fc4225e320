"""GNU Radio's stock blocks doing part of a receiver's job on a ci16_le recording. Only the flowgraph's run is timed.

On each antenna, a matched filter and a corr_est_cc for each pilot; and an ldpc_decoder on as many codewords as the
recording holds. There is no tracking, channel estimation or detection, so the decoder gets a file of soft bits.
"""

import json
import sys
import time

import numpy as np
from gnuradio import blocks, digital, fec, filter, gr

job = json.load(open(sys.argv[1]))
antennas, samples_per_symbol = job["antennas"], 2
taps = np.array(filter.firdes.root_raised_cosine(1, samples_per_symbol, 1, job["rolloff"], 33))
taps /= np.linalg.norm(taps)



def roomy(block):
    """On one core, the default buffers make the threads switch too often."""
    if sys.argv[2] == "roomy":
        block.set_min_output_buffer(131072)
    return block


graph = gr.top_block()
floats = roomy(blocks.interleaved_short_to_complex(False, False, 32768.0))
split = roomy(blocks.vector_to_streams(gr.sizeof_gr_complex, antennas))
graph.connect(roomy(blocks.file_source(gr.sizeof_short, job["samples"], False)), floats)
graph.connect(floats, roomy(blocks.stream_to_vector(gr.sizeof_gr_complex, antennas)), split)
for antenna in range(antennas):
    matched = roomy(filter.fft_filter_ccf(1, taps.tolist()))
    graph.connect((split, antenna), matched)
    for pilot in job["pilots"]:
        impulses = np.kron(np.array(pilot["re"]) + 1j * np.array(pilot["im"]), np.eye(samples_per_symbol)[0])
        shaped = np.convolve(impulses, np.convolve(taps, taps), "same")
        correlator = roomy(digital.corr_est_cc(shaped.tolist(), samples_per_symbol, 0, 0.9))
        graph.connect(matched, correlator, blocks.null_sink(gr.sizeof_gr_complex))

decoder = fec.decoder(fec.ldpc_decoder.make(job["code"], 0.5, 50), gr.sizeof_float, gr.sizeof_char)
graph.connect(blocks.file_source(gr.sizeof_float, job["softBits"], False), decoder, blocks.null_sink(gr.sizeof_char))

start = time.perf_counter()
graph.run()
print(json.dumps({"seconds": time.perf_counter() - start}))
