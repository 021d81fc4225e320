// A SoapySDR module for the tests: driver=kedgetest. It runs in real time, and misbehaves as its arguments say.
//
//   channels=N     receive and transmit channels (1)
//   clock=HZ       the rate is this divided by a whole number
//   log=PATH       gets a line for each call that matters
//
// What it receives. All devices in a process hear the same air, where sample n is at the same instant.
//   signal=ramp    I = n, Q = the channel's number (the default)
//   signal=noise   the same white noise on every channel
//   play=PATH      interleaved cf32 for all channels, from the start of the stream, and then faint noise
//   air=PATH       transmitting appends to it, and receiving plays it, so two processes can share it
//
// Faults. Each `at` counts the samples that have been read, or written.
//   absent=1       can't be found; with busy=1 it can't be opened
//   timed=1        several channels refuse to start without a time, as on a USRP; late=1 misses the first such time
//   overflowAt=N   loses `lose` samples and says so; skew=1 leaves channel 1 behind until the stream is started anew
//   dropAt=N       loses `lose` samples and says nothing
//   time=          none, zero, random, ticks (the wrong unit), or count (of the samples that got through)
//   clockError=S   the clock is this many seconds out, until it is set at a pulse
//   ragged=1       reads and writes come back short, empty or timed out
//   unplugAt=N     gone for `away` ms: reads give unplug=error, timeout or throw
//   underflowAt=N  reports that the transmitter ran dry
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <unistd.h>

using namespace SoapySDR;
using std::string;
using std::to_string;
using Names = std::vector<string>;
using Index = long long;

static double now() {
  static const auto start = std::chrono::steady_clock::now();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

static float hashed(unsigned long long x) {
  x = (x + 1) * 0x9e3779b97f4a7c15ULL;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
  return (x >> 40) / float(1 << 24) - 0.5f;
}

static string textOf(const Kwargs &args, const string &key, const string &otherwise = "") {
  return args.count(key) ? args.at(key) : otherwise;
}

// For each serial that has been unplugged, when it is back.
static double backAt[256];
static double &backAtOf(const Kwargs &args) { return backAt[std::stoi(textOf(args, "serial", "0")) % 256]; }
static bool isAbsent(const Kwargs &args) { return args.count("absent") || now() < backAtOf(args); }

class TestRadio : public Device {
  const Kwargs args;
  const size_t width = number("channels", 1);
  std::vector<size_t> channels;
  FILE *file = nullptr;
  double rate = 1e6, frequency = 100e6, clockError = number("clockError", 0), zeroAt = -1, sendsUntil = 0;
  double gains[16] = {};
  bool automatic[16] = {}, active = false, missed = false, ended = false, dry = false;
  Index next = 0, first = -1, moved = 0, skew = 0, calls = 0;
  Index overflowAt = number("overflowAt"), dropAt = number("dropAt"), underflowAt = number("underflowAt");
  Index unplugAt = backAtOf(args) > 0 ? -1 : number("unplugAt");
  int late = number("late", 0);

  string text(const string &key) const { return textOf(args, key); }
  double number(const string &key, double otherwise = -1) const {
    return args.count(key) ? std::stod(args.at(key)) : otherwise;
  }

  void note(const string &line) const {
    if (FILE *log = fopen(text("log").c_str(), "a")) {
      fprintf(log, "%s\n", line.c_str());
      fclose(log);
    }
  }
  void note(const string &what, size_t channel, const string &value) const {
    note(what + " " + to_string(channel) + " " + value);
  }

  static int timeOut(long microseconds) {
    usleep(microseconds);
    return SOAPY_SDR_TIMEOUT;
  }

  double clockAt(double time) const { return zeroAt >= 0 && time >= zeroAt ? time - zeroAt : time + clockError; }

  // How many of `count` samples may move before the next fault.
  Index allowance(Index count) {
    if (number("ragged") > 0) count = std::min(count, 1 + Index(300 * (hashed(calls) + 0.5)));
    for (Index at : {overflowAt, dropAt, unplugAt})
      if (at > moved) count = std::min(count, at - moved);
    return count;
  }

  bool isUnplugged() {
    if (moved != unplugAt) return false;
    if (backAtOf(args) == 0) backAtOf(args) = now() + number("away", 1e9) / 1000;
    return true;
  }

  void fill(float *out, size_t channel, Index start, Index count) {
    std::vector<float> played(file ? 2 * width * count : 0);
    Index length = 0;
    if (file && fseek(file, 8 * width * (start - first), SEEK_SET) == 0)
      length = fread(played.data(), 8 * width, count, file);
    const bool noise = text("signal") == "noise";
    for (Index i = 0; i < 2 * count; i++) {
      const Index n = start + i / 2, part = i % 2;
      if (file) out[i] = (i / 2 < length ? played[2 * (i / 2 * width + channel) + part] : 0);
      if (file) out[i] += 1e-3f * hashed((2 * n + part) * width + channel);
      else if (noise) out[i] = hashed(2 * n + part);
      else out[i] = part ? channel : n % (1 << 24);
    }
  }

public:
  explicit TestRadio(const Kwargs &given) : args(given) {
    if (isAbsent(args)) throw std::runtime_error("not found");
    if (args.count("busy")) throw std::runtime_error("claimed by another program");
    note("open");
  }
  ~TestRadio() override { note("close"); }

  string getDriverKey() const override { return "kedgetest"; }
  string getHardwareKey() const override { return "Test radio"; }
  size_t getNumChannels(int) const override { return width; }
  void writeSetting(const string &key, const string &value) override { note("setting " + key + " " + value); }

  Names listClockSources() const override { return {"internal", "external"}; }
  void setClockSource(const string &source) override { note("clock " + source); }
  Names listTimeSources() const override { return {"internal", "external"}; }
  void setTimeSource(const string &source) override { note("time " + source); }
  bool hasHardwareTime(const string &) const override { return text("time") != "none"; }
  long long getHardwareTime(const string &what) const override {
    return std::llround(1e9 * clockAt(what == "PPS" ? std::floor(now()) : now()));
  }
  void setHardwareTime(long long, const string &what) override { zeroAt = what == "PPS" ? std::ceil(now()) : now(); }

  Names listAntennas(int, size_t) const override { return {"TX/RX", "RX2"}; }
  void setAntenna(int, size_t channel, const string &name) override { note("antenna", channel, name); }
  bool hasGainMode(int direction, size_t) const override { return direction == SOAPY_SDR_RX; }
  void setGainMode(int, size_t channel, bool on) override { automatic[channel] = on; }
  bool getGainMode(int, size_t channel) const override { return automatic[channel]; }
  Range getGainRange(int, size_t) const override { return {0, 60}; }
  void setGain(int, size_t channel, double gain) override { note("gain", channel, to_string(int(gains[channel] = gain))); }
  double getGain(int, size_t channel) const override { return gains[channel]; }
  RangeList getFrequencyRange(int, size_t) const override { return {{50e6, 6e9}}; }
  void setFrequency(int, size_t channel, double value, const Kwargs &) override {
    note("frequency", channel, to_string(Index(frequency = value)));
  }
  double getFrequency(int, size_t) const override { return frequency; }
  RangeList getSampleRateRange(int, size_t) const override { return {{10e3, 10e3}, {50e3, 20e6}}; }
  void setSampleRate(int, size_t, double asked) override {
    rate = args.count("clock") ? number("clock") / std::round(number("clock") / asked) : asked;
  }
  double getSampleRate(int, size_t) const override { return rate; }
  RangeList getBandwidthRange(int, size_t) const override { return {{200e3, 56e6}}; }
  void setBandwidth(int, size_t channel, double value) override { note("bandwidth", channel, to_string(Index(value))); }

  Stream *setupStream(int direction, const string &format, const std::vector<size_t> &chosen, const Kwargs &options) override {
    if (format != "CF32") throw std::runtime_error("only CF32");
    note(string(direction == SOAPY_SDR_TX ? "transmit " : "receive ") + KwargsToString(options));
    channels = chosen;
    const string path = text(args.count("play") ? "play" : "air");
    file = fopen(path.c_str(), direction == SOAPY_SDR_TX ? "ab" : "a+b");
    sendsUntil = direction == SOAPY_SDR_TX ? 0 : -1;
    return reinterpret_cast<Stream *>(this);
  }

  void closeStream(Stream *) override {
    if (sendsUntil > now()) note("cut short");
    if (file) fclose(file);
  }

  int activateStream(Stream *, int flags, long long time, size_t) override {
    if (sendsUntil >= 0) return 0;
    const bool timed = flags & SOAPY_SDR_HAS_TIME;
    if (timed && !args.count("timed")) return SOAPY_SDR_NOT_SUPPORTED;
    if (!timed && args.count("timed") && channels.size() > 1) throw std::runtime_error("stream now on multiple channels");
    note(timed ? "start timed" : "start");
    next = std::max(next, Index(rate * (timed ? time / 1e9 - clockAt(now()) + now() : now())));
    missed = late-- > 0;
    if (first < 0 && !missed) first = next;
    active = !missed;
    skew = 0;
    return 0;
  }

  int deactivateStream(Stream *, int, long long) override {
    active = false;
    return 0;
  }

  int readStream(Stream *, void *const *buffers, size_t most, int &flags, long long &time, long timeout) override {
    if (isUnplugged() && text("unplug") == "throw") throw std::runtime_error("USB transfer failed");
    if (isUnplugged()) return text("unplug") == "timeout" ? timeOut(timeout) : SOAPY_SDR_STREAM_ERROR;
    if (missed) return missed = false, SOAPY_SDR_STREAM_ERROR;
    if (!active) return timeOut(timeout);
    if (number("ragged") > 0 && ++calls % 7 < 2) return calls % 7 ? 0 : SOAPY_SDR_TIMEOUT;
    if (moved == dropAt || moved == overflowAt) {
      const bool reported = moved == overflowAt;
      next += number("lose", 1000);
      (reported ? overflowAt : dropAt) = -1;
      if (reported) return skew = number("skew", 0), SOAPY_SDR_OVERFLOW;
    }
    const Index count = allowance(most);
    const double wait = (next + count) / rate - now();
    if (wait > timeout / 1e6) return timeOut(timeout);
    if (wait > 0) usleep(1e6 * wait);
    for (size_t i = 0; i < channels.size(); i++)
      fill(static_cast<float *>(buffers[i]), channels[i], next - (i == 1 ? skew : 0), count);

    const string kind = text("time");
    flags = kind == "none" ? 0 : SOAPY_SDR_HAS_TIME;
    time = std::llround(1e9 * (kind == "count" ? moved / rate : clockAt(next / rate)));
    if (kind == "zero") time = 0;
    if (kind == "ticks") time = next;
    if (kind == "random") time += 2e7 * hashed(next);
    next += count;
    moved += count;
    return count;
  }

  // Its buffer holds 50 ms.
  int writeStream(Stream *, const void *const *buffers, size_t most, int &flags, long long, long timeout) override {
    if (isUnplugged()) return text("unplug") == "timeout" ? timeOut(timeout) : SOAPY_SDR_STREAM_ERROR;
    if (number("ragged") > 0 && ++calls % 7 == 0) return SOAPY_SDR_TIMEOUT;
    if (sendsUntil > now() + 0.05) return timeOut(std::min(timeout, 5000L));
    const Index count = allowance(most);
    if (flags & SOAPY_SDR_HAS_TIME) note("send timed");
    std::vector<float> frames(2 * width * count);
    for (size_t i = 0; i < channels.size(); i++)
      for (Index k = 0; k < 2 * count; k++)
        frames[2 * (k / 2 * width + channels[i]) + k % 2] = static_cast<const float *>(buffers[i])[k];
    if (file) fwrite(frames.data(), 4, frames.size(), file), fflush(file);
    sendsUntil = std::max(sendsUntil, now()) + count / rate;
    dry = dry || (moved <= underflowAt && underflowAt < moved + count);
    ended = flags & SOAPY_SDR_END_BURST;
    moved += count;
    return count;
  }

  int readStreamStatus(Stream *, size_t &, int &flags, long long &, long timeout) override {
    if (dry) return dry = false, SOAPY_SDR_UNDERFLOW;
    if (!ended || sendsUntil > now()) return timeOut(std::min(timeout, 5000L));
    ended = false;
    flags = SOAPY_SDR_END_BURST;
    return 0;
  }
};

static KwargsList find(const Kwargs &args) {
  if (isAbsent(args)) return {};
  Kwargs found = args;
  found["label"] = "Kedge's test radio";
  return {found};
}

static Registry registration("kedgetest", find, [](const Kwargs &args) -> Device * { return new TestRadio(args); }, SOAPY_SDR_ABI_VERSION);
