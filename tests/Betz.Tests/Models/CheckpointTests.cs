using System.Text;
using Betz.Models;
using Betz.Numerics;
using Betz.Recordings;
using Betz.Storage;
using Betz.Training;

namespace Betz.Tests.Models;

public sealed class CheckpointTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly byte[] whole = Checkpoint.Serialise(Simulated.Model("hebbian hidden=10,6 window=5", channels: 4));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Settings_names_and_selection_come_back()
    {
        var model = Simulated.Model("hebbian hidden=10,6 fast_tau=64ms fast_rate=1.234567e-5", seed: 9);
        model.OutputNames = ["v\"x\", <ü>", "\"checksum\":\""];
        model.Selection = new Dictionary<string, string> { ["inputs"] = "spikes, é*" };
        model.Save(folder["m.betz"]);
        var loaded = Model.Load(folder["m.betz"]);
        Assert.Equal(model.Settings, loaded.Settings);
        Assert.Equal(model.OutputNames, loaded.OutputNames);
        Assert.Equal(model.Selection, loaded.Selection);
        Assert.Equal(File.ReadAllBytes(folder["m.betz"]), Checkpoint.Serialise(loaded));
    }

    [Fact]
    public void A_model_whose_recording_named_too_few_targets_still_opens()
    {
        float[] values = [.. Enumerable.Range(0, 400).Select(n => MathF.Sin(n))];
        var model = Model.Create("wiener", channels: 2, outputs: 2, binSeconds: 0.05);
        Trainer.Train(model, [new Recording(values, 2, values, 2, 0.05) { TargetNames = ["x"] }], new TrainingOptions());
        model.Save(folder["m.betz"]);
        Assert.Equal(["x", "output_2"], Model.Load(folder["m.betz"]).OutputNames);
    }

    [FactNeeding(Need.Python)]
    public void Python_reads_it_by_the_safetensors_rules_and_confirms_the_checksum()
    {
        var model = Simulated.Model("wiener");
        Betz.Training.Trainer.Train(model, [Simulated.Recording().Changed(target: (bin, _, _) => bin < 700 ? 40 : 44)]);
        model.Save(folder["m.betz"]);
        var printed = ChildProcess.Python("""
            import hashlib, json, struct, sys
            import numpy as np
            raw = open(sys.argv[1], "rb").read()
            size, = struct.unpack("<Q", raw[:8])
            header, data = json.loads(raw[8:8 + size]), raw[8 + size:]
            meta, end, arrays = header.pop("__metadata__"), 0, {}
            assert all(isinstance(value, str) for value in meta.values())
            for name, t in sorted(header.items(), key=lambda item: item[1]["data_offsets"]):
                assert t["data_offsets"][0] == end
                start, end = t["data_offsets"]
                dtype = {"F32": "<f4", "I32": "<i4", "U8": "u1"}[t["dtype"]]
                arrays[name] = np.frombuffer(data[start:end], dtype).reshape(t["shape"])
            assert end == len(data)
            assert hashlib.sha256(raw.replace(meta["checksum"].encode(), b"0" * 64, 1)).hexdigest() == meta["checksum"]
            print(meta["decoder"], arrays["decoder.weights"].shape, arrays["scaling.target_mean"].tolist())
            """, folder["m.betz"]);
        Assert.Equal("wiener (241, 2) [42.0, 42.0]", printed.Trim());
    }

    [Fact]
    public void Any_changed_byte_or_cut_is_refused()
    {
        var rng = new Rng(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var damaged = whole.ToArray();
            damaged[rng.Next(damaged.Length)] ^= (byte)(1 + rng.Next(255));
            Refusal(damaged);
            Refusal(whole[..rng.Next(whole.Length)]);
        }
    }

    [Fact]
    public void Damage_under_a_fresh_checksum_is_refused_or_harmless()
    {
        var (rng, refused) = (new Rng(2), 0);
        var data = Simulated.Recording(20, channels: 4);
        for (var trial = 0; trial < 1000; trial++)
        {
            var damaged = whole.ToArray();
            damaged[110 + rng.Next(damaged.Length - 110)] = trial % 2 == 0 ? (byte)('0' + rng.Next(10)) : (byte)rng.Next(256);
            Checkpoint.Seal(damaged);
            File.WriteAllBytes(folder["m.betz"], damaged);
            try
            {
                Assert.Equal(40, Model.Load(folder["m.betz"]).Steps(data, 0, 20).Length);
            }
            catch (InvalidInputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 100, 999);
    }

    [Fact]
    public void A_newer_format_asks_for_an_update() =>
        Assert.Contains(
            "Update Betz", Refusal(Edited("\"format_version\":\"1\"", "\"format_version\":\"7\"")), StringComparison.Ordinal);

    [Fact]
    public void A_header_cannot_ask_for_a_huge_network()
    {
        var file = Edited("\"setting.hidden\":\"10,6\"", "\"setting.hidden\":\"16000,6000\"");
        var before = GC.GetAllocatedBytesForCurrentThread();
        Refusal(file);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 30_000_000);
    }

    [Fact]
    public void A_position_outside_its_buffer_is_refused()
    {
        var file = Checkpoint.Serialise(Simulated.Model("wiener"));
        var newest = Safetensors.Parse(file).Tensors["decoder.newest"];
        System.Runtime.InteropServices.MemoryMarshal.AsMemory(newest.Bytes).Span[1] = 9;
        Checkpoint.Seal(file);
        Assert.Contains("damaged", Refusal(file), StringComparison.Ordinal);
    }

    private byte[] Edited(string old, string replacement)
    {
        var end = 8 + BitConverter.ToInt32(whole);
        var text = Encoding.UTF8.GetString(whole[8..end]);
        Assert.Contains(old, text, StringComparison.Ordinal);
        var header = Encoding.UTF8.GetBytes(text.Replace(old, replacement, StringComparison.Ordinal));
        byte[] file = [.. BitConverter.GetBytes((long)header.Length), .. header, .. whole[end..]];
        Checkpoint.Seal(file);
        return file;
    }

    private string Refusal(byte[] file)
    {
        File.WriteAllBytes(folder["m.betz"], file);
        return Assert.Throws<InvalidInputException>(() => Model.Load(folder["m.betz"])).Message;
    }
}
