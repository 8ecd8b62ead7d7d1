using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Betz;

/// <summary>Runs independent pieces of work on several threads.</summary>
internal static class SideBySide
{
    /// <summary>Starts the pieces in order. With one job or one piece, all runs on the caller's thread.</summary>
    public static void For(int count, int jobs, Action<int> work)
    {
        var taken = -1;
        if (Math.Min(jobs, count) is > 1 and var threads)
        {
            Parallel.For(0, threads, _ => TakePieces());
        }
        else
        {
            TakePieces();
        }

        void TakePieces()
        {
            for (int index; (index = Interlocked.Increment(ref taken)) < count;)
            {
                work(index);
            }
        }
    }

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
