using Betz.Formats.Variables;

namespace Betz.Formats.Containers.Hdf5.Storage;

/// <summary>Expands h5py's <c>compression="lzf"</c>: runs of literal bytes, and copies from up to 8 kB back.</summary>
internal static class LzfFilter
{
    private const string Cause = "an LZF chunk cannot be expanded";

    public static byte[] Expand(ReadOnlySpan<byte> packed, int mostBytes)
    {
        var plain = new byte[mostBytes];
        var (read, written) = (0, 0);
        while (read < packed.Length)
        {
            var control = packed[read++];
            if (control < 32)
            {
                var count = control + 1;
                Damage.Unless(count <= packed.Length - read && count <= plain.Length - written, Cause);
                packed.Slice(read, count).CopyTo(plain.AsSpan(written));
                (read, written) = (read + count, written + count);
                continue;
            }

            var isLong = control >> 5 == 7;
            Damage.Unless(packed.Length - read >= (isLong ? 2 : 1), Cause);
            var length = (control >> 5) + 2 + (isLong ? packed[read++] : 0);
            var distance = ((control & 31) << 8) + packed[read++] + 1;
            Damage.Unless(distance <= written && length <= plain.Length - written, Cause);
            for (var end = written + length; written < end; written++)
            {
                plain[written] = plain[written - distance];
            }
        }

        return plain[..written];
    }
}
