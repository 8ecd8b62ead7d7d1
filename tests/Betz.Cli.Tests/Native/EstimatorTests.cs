namespace Betz.Cli.Tests.Native;

public sealed class EstimatorTests : IDisposable
{
    private const Need Needed = Need.Native | Need.Python | Need.ScikitLearn;

    private const string Preamble = PythonPackageTests.Preamble + """
        from betz.estimators import Classifier, Regressor
        from sklearn.base import clone
        from sklearn.exceptions import NotFittedError
        from sklearn.model_selection import GridSearchCV, KFold, cross_val_score
        from sklearn.pipeline import make_pipeline
        from sklearn.preprocessing import StandardScaler

        """;

    private readonly ScratchFolder folder = new();

    public EstimatorTests() => Simulated.Recording(3000).WriteCsv(folder["data.csv"]);

    public void Dispose() => folder.Dispose();

    [FactNeeding(Needed)]
    public void Its_fold_scores_are_those_of_the_tool()
    {
        var folds = Cli.Json("train", folder["data.csv"], "--decoder", "wiener", "--folds", "3")["folds"]!.AsArray();
        var expected = string.Join(',', folds.Select(fold => fold!["r2"]!.ToJsonString()));
        Run($"""
            scores = cross_val_score(Regressor("wiener"), x, y, cv=3, error_score="raise")
            np.testing.assert_allclose(scores, [{expected}], atol=0.005)
            """);
    }

    [FactNeeding(Needed)]
    public void It_works_in_a_pipeline_and_a_search_and_survives_a_pickle() => Run("""
        small = Regressor(settings={"preset": "small"}, epochs=3)
        with refused("not fitted", NotFittedError): small.predict(x)
        pipeline = make_pipeline(StandardScaler(), small).fit(x[:2400], y[:2400, 0])
        assert pipeline.score(x[2400:], y[2400:, 0]) > 0.5 and pipeline.predict(x).shape == (3000,)
        same(pickle.loads(pickle.dumps(pipeline)).predict(x), pipeline.predict(x))
        assert abs(pipeline.score(x, y[:, 0], sample_weight=np.arange(3000) < 500) - pipeline.score(x[:500], y[:500, 0])) < 1e-5
        assert not hasattr(clone(small), "model_")
        search = GridSearchCV(Regressor("wiener"), {"settings": [{"ridge": 1e3}, {"ridge": 0.1}]}, cv=2).fit(x, y)
        assert search.best_params_ == {"settings": {"ridge": 0.1}}
        with refused("must start with"): small.fit(x, y[1:])
        """);

    [FactNeeding(Needed)]
    public void Partial_fits_go_on_learning_and_a_decoder_that_looks_ahead_is_lined_up() => Run("""
        online = Regressor(settings={"preset": "small"}).partial_fit(x[:100], y[:100])
        first = online.score(x[2400:], y[2400:])
        for start in range(100, 2400, 100):
            online.partial_fit(x[start:start + 100], y[start:start + 100])
        assert online.score(x[2400:], y[2400:]) > max(first + 0.1, 0.5)
        with refused("learn"): Regressor("wiener").fit(x, y).partial_fit(x, y)
        ahead = Regressor("rtnet", settings=dict(kernel=3, blocks=2, filters=8, hidden=16, rate=0.01), epochs=10).fit(x, y)
        decoded = ahead.predict(x)
        miss = lambda shift: np.mean((np.roll(decoded, shift, axis=0) - y) ** 2)
        assert ahead.model_.latency_bins > 1 and miss(0) < miss(ahead.model_.latency_bins)
        """);

    [FactNeeding(Needed)]
    public void Labels_are_decoded_for_bins_and_for_trials() => Run("""
        side = np.where(y[:, 0] > 0, "right", "left")
        assert cross_val_score(Classifier("wiener"), x, side, cv=KFold(3), error_score="raise").min() > 0.75
        rng = np.random.default_rng(0)
        labels = rng.integers(3, size=90)
        trials = rng.poisson(1 + np.eye(3)[labels][:, None, :] * np.ones((1, 20, 1)))
        assert cross_val_score(Classifier("wiener"), trials, labels, cv=3, error_score="raise").min() > 0.85
        fitted = Classifier("wiener").fit(trials, labels)
        same(fitted.predict_proba(trials).argmax(axis=1), fitted.predict(trials))
        same(fitted.predict(trials[::-1]), fitted.predict(trials)[::-1])
        with refused("none of the classes"): Classifier().partial_fit(trials, labels, classes=[0, 1])
        """);

    [FactNeeding(Needed)]
    public void Each_row_of_a_FALCON_batch_is_decoded_as_its_session_alone_is()
    {
        var withoutClock = File.ReadLines(folder["data.csv"]).Select(line => line.Split(',', 2)[1]);
        File.WriteAllLines(folder["fine.csv"], withoutClock);
        Cli.Json(
            "train", folder["fine.csv"], "--bin", "20ms", "--channels", "3-24", "--decoder", "wiener", "-o", folder["m.betz"]);
        Cli.Json("decode", folder["m.betz"], folder["fine.csv"], "--adapt", "inputs", "-o", folder["out.csv"]);
        Run("""
            decoder = betz.FalconDecoder("m.betz")
            decoder.set_batch_size(3)
            with refused("Call reset"): decoder.predict(x[:3])
            for _ in range(2):
                decoder.reset(dataset_tags=["padded", "whole"])
                batch = np.stack([np.where(np.arange(3000)[:, None] < 500, x, 0), x, 0 * x], axis=1).astype(np.uint8)
                decoded = np.stack([decoder.predict(rows) for rows in batch])
                decoder.on_done(np.zeros(3, bool))
                same(decoded[:, 1], table("out.csv"))
                same(decoded[:500, 0], decoded[:500, 1])
                assert np.isfinite(decoded).all() and not decoded[:, 2].any()
            """);
    }

    private void Run(string script) => ChildProcess.Python(Preamble + script, Needs.PythonSite, folder.Root);
}
