using Betz.Models;
using Betz.Settings;
using CsCheck;

namespace Betz.Tests.Settings;

public class SettingTests
{
    [Fact]
    public void Every_default_and_preset_survives_its_own_text()
    {
        foreach (var kind in Catalogue.All)
        {
            foreach (var options in kind.Presets.Values.Append(kind.Defaults))
            {
                var text = kind.Schema.ToText(options);
                Assert.Equal(text, kind.Schema.ToText(kind.Configure(text)));
            }
        }
    }

    [Fact]
    public void A_setting_goes_on_top_of_a_preset_and_leaves_the_defaults_alone()
    {
        var usual = Simulated.Model("hebbian").Settings;
        var changed = Simulated.Model("hebbian Fast-Rate=0.5 preset=maze-online").Settings;
        Assert.Equal(("0.5", "200"), (changed["fast_rate"], changed["window"]));
        Assert.Equal(usual, Simulated.Model("hebbian").Settings);
    }

    [Theory]
    [InlineData("hebbian speed=1", "no setting 'speed'")]
    [InlineData("hebbian preset=mine", "indy-online")]
    [InlineData("hebbian window=0", "from 1 to")]
    [InlineData("hebbian window=2.5", "whole number")]
    [InlineData("hebbian fast_rate=NaN", "a number from")]
    [InlineData("hebbian fast_tau=60", "unit")]
    [InlineData("hebbian rms=some", "full, partial, none")]
    [InlineData("hebbian recurrent=maybe", "true or false")]
    [InlineData("hebbian hidden=16384,16384 form=per-synapse", "smaller network")]
    [InlineData("kalmann", "Choose one of")]
    public void A_bad_setting_names_the_remedy(string description, string expected) =>
        Assert.Contains(
            expected, Assert.Throws<InvalidInputException>(() => Simulated.Model(description)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("64ms", 0.064)]
    [InlineData(" 2 min", 120)]
    [InlineData("1.5s", 1.5)]
    [InlineData("250us", 0.00025)]
    [InlineData("1h", 3600)]
    public void Durations_carry_a_unit(string text, double seconds) =>
        Assert.Equal(seconds, Duration.Parse(text, "It").TotalSeconds, 12);

    [Fact]
    public void Any_duration_survives_its_own_text() => Gen.Long[0, 1_000_000_000_000].Select(ticks => new TimeSpan(ticks))
        .Sample(duration => Duration.Parse(Duration.Format(duration), "It") == duration, seed: "0000000000001", iter: 2000);
}
