using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Betz;

/// <summary>Runs independent pieces of work on several threads.</summary>
internal static class SideBySide
{
    /// <summary>Hands over each result with its index, one call at a time. An exception comes out as it was thrown.</summary>
    public static void Run<T>(int count, int jobs, Func<int, T> work, Action<int, T> done)
    {
        var gate = new Lock();

        // Pieces can differ a hundredfold in length, so each job takes one at a time.
        var queue = Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering);
        try
        {
            Parallel.ForEach(queue, new ParallelOptions { MaxDegreeOfParallelism = jobs }, index =>
            {
                var result = work(index);
                lock (gate)
                {
                    done(index, result);
                }
            });
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
