"""Decodes a file of float32 LLRs of all-zero codewords with GNU Radio's ldpc_decoder, at its best input scale.

Usage: gnuradio_ldpc.py ALIST LLRS ITERATIONS SIGMA
"""

import json
import sys
import time

import numpy as np
from gnuradio import blocks, fec, gr

code, iterations, sigma = sys.argv[1], int(sys.argv[3]), float(sys.argv[4])
# GNU Radio takes the received values, with −1 for a zero.
received = -np.fromfile(sys.argv[2], np.float32) * sigma**2 / 2


def measure(scale):
    decoder = fec.ldpc_decoder.make(code, 0.5, iterations)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    source = blocks.vector_source_f((scale * received).tolist())
    graph.connect(source, fec.decoder(decoder, gr.sizeof_float, gr.sizeof_char), sink)
    start = time.perf_counter()
    graph.run()
    seconds = time.perf_counter() - start
    messages = np.array(sink.data()).reshape(-1, fec.get_decoder_output_size(decoder))
    return {"seconds": seconds, "errors": int(messages.any(axis=1).sum())}


print(json.dumps(min(map(measure, (0.5, 1, 2, 4)), key=lambda result: (result["errors"], result["seconds"]))))
