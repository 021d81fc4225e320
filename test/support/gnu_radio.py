"""Real GNU Radio flowgraphs for the ZeroMQ tests, all in one process.

Each line of standard input is a JSON request, and each gets a line in reply. Sample n of channel c is n + jc.
"""

import json
import sys
import time

import pmt
from gnuradio import blocks, gr, zeromq

running = []


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.intern("test")))


def every_kind_of_tag():
    vectors = [getattr(pmt, f"init_{kind}vector")(2, [1, 2]) for kind in "u8 s8 u16 s16 u32 s32 u64 s64 f32 f64 c32 c64".split()]
    simple = [pmt.PMT_T, pmt.PMT_F, pmt.PMT_NIL, pmt.from_long(3), pmt.from_long(2**40), pmt.from_complex(1j)]
    nested = [pmt.cons(pmt.PMT_T, vectors[0]), pmt.make_vector(2, pmt.intern("é")), pmt.to_pmt({f"k{i}": i for i in range(99)})]
    return [tag(37 * index, "kind", value) for index, value in enumerate(vectors + simple + nested)]


def send(pattern, count, channels=1, tags=False, key="", times=(), repeat=False):
    """Replies with the address. A publisher repeats at a gentle rate, since what precedes a subscriber is lost."""
    stamps = [tag(at, "rx_time", pmt.make_tuple(pmt.from_uint64(whole), pmt.from_double(part))) for at, whole, part in times]
    ramp = [complex(n, channel) for n in range(count) for channel in range(channels)]
    source = blocks.vector_source_c(ramp, repeat, channels, stamps + ([] if repeat else every_kind_of_tag()))
    settings = (gr.sizeof_gr_complex, channels, "tcp://127.0.0.1:*", 100, tags, -1)
    sink = zeromq.push_sink(*settings) if pattern == "push" else zeromq.pub_sink(*settings, key)
    graph = gr.top_block()
    graph.connect(source, *([blocks.throttle(gr.sizeof_gr_complex * channels, 200e3)] if repeat else []), sink)
    graph.start(1000)
    running.append(graph)
    return sink.last_endpoint()


def receive(pattern, address, count, channels=1, tags=False, key=""):
    """Replies with the samples and tags, once there are enough."""
    settings = (gr.sizeof_gr_complex, channels, address, 20, tags, -1)
    source = zeromq.pull_source(*settings) if pattern == "pull" else zeromq.sub_source(*settings, key)
    sink = blocks.vector_sink_c(channels)
    graph = gr.top_block()
    graph.connect(source, sink)
    graph.start()
    deadline = time.monotonic() + 30
    while sink.nitems_read(0) < count and time.monotonic() < deadline:
        time.sleep(0.01)
    graph.stop()
    graph.wait()
    seen = [[found.offset, str(found.key), pmt.to_python(found.value)] for found in sink.tags()]
    return {"parts": [part for x in sink.data() for part in (x.real, x.imag)], "tags": seen}


def stop():
    while running:
        graph = running.pop()
        graph.stop()
        graph.wait()


for line in sys.stdin:
    request = json.loads(line)
    reply = {"send": send, "receive": receive, "stop": stop}[request.pop("do")](**request)
    print("reply", json.dumps(reply), flush=True)
