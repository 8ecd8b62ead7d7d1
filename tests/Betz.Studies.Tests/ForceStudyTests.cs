using Betz.Patterns;
using Betz.Studies.Experiments;
using Betz.Studies.Experiments.Force;
using static Betz.Studies.Experiments.Force.Signals;

namespace Betz.Studies.Tests;

public class ForceStudyTests
{
    [Fact]
    public void The_sine_runs_free_for_ten_periods() => Assert.InRange(ForceStudy.Sine.Run(seed: 0).R, 0.95, 1);

    [Fact]
    public void The_coupled_oscillators_run_free_for_ten_periods() => Assert.InRange(ForceStudy.Coupled.Run(seed: 0).R, 0.9, 1);

    [Fact]
    public void The_free_run_is_not_told_the_signal()
    {
        var lesson = ForceStudy.Sine with
        {
            TaughtSeconds = 1,
            FreeSeconds = 1,
            Options = new() { Neurons = 100, TeacherForcing = true },
        };
        var flipped = Sine().Select((values, step) => step * PatternGenerator.StepSeconds < 1 ? values : [-values[0]]);
        Assert.Equal(lesson.Run(0).Produced, (lesson with { Signal = flipped }).Run(0).Produced);
    }

    [Fact]
    public void The_song_has_its_notes()
    {
        var beats = Song().Where((_, step) => step % 1000 == 500).Take(17);
        Assert.Equal("EEFGGFEDCCDEEDDDE", string.Concat(beats.Select(values => "CDEFG"[Array.IndexOf(values, values.Max())])));
    }

    [Fact]
    public void Repeats_come_back_by_case_and_then_by_seed() => Assert.Equal(
        [["a5", "a6"], ["b5", "b6"]],
        new StudyRequest([], [5, 6]) { Runner = new(jobs: 2) }.Repeat("Stage", ["a", "b"], (name, seed) => $"{name}{seed}"));
}
