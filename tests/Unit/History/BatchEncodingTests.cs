using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>Checks that the stored form of a return batch is compact and loses nothing.</summary>
public sealed class BatchEncodingTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 10)];

    [Theory]
    [InlineData(new int[0], 5)]
    [InlineData(new[] { 7, 7, 7 }, 5)]
    [InlineData(new[] { 1000, 1255 }, 5 + 2)]
    [InlineData(new[] { 1000, 1256 }, 5 + 4)]
    [InlineData(new[] { int.MinValue, 0, int.MaxValue }, 5 + 12)]
    public void Integers_use_only_as_many_bytes_as_their_range_needs(int[] column, int length)
    {
        using var stream = new MemoryStream();
        BatchEncoding.Write(new BinaryWriter(stream), column);
        stream.Position = 0;
        var read = new int[column.Length];
        BatchEncoding.Read(new BinaryReader(stream), read);

        Assert.Equal(column, read);
        Assert.Equal((length, length), (stream.Length, stream.Position));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Doubles_round_trip_bit_for_bit(int seed)
    {
        var random = new Random(seed);
        double[] edgeCases = [-0.0, double.NaN, double.Epsilon, 0.1 + 0.2, 1e6, -2147483648, 2147483648, 1e300];
        for (var places = 0; places <= 15; places++)
        {
            double[] rounded =
            [
                .. Enumerable.Range(0, random.Next(50)).Select(_ => Math.Round(random.NextDouble() - 0.5, places)),
            ];
            foreach (var column in edgeCases.Select(value => (double[])[.. rounded, value]).Append(rounded))
            {
                using var stream = new MemoryStream();
                BatchEncoding.Write(new BinaryWriter(stream), column);
                stream.Position = 0;
                var read = new double[column.Length];
                BatchEncoding.Read(new BinaryReader(stream), read);

                Assert.Equal(
                    column.Select(BitConverter.DoubleToInt64Bits),
                    read.Select(BitConverter.DoubleToInt64Bits)
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_stored_batch_has_the_same_rows_when_read_without_the_cache(int seed)
    {
        var (random, quarter) = (new Random(seed), Q("2025Q1"));
        var rows = (
            from portfolio in Enumerable.Range(0, 200)
            from month in Enumerable.Range(0, 3)
            where random.Next(5) > 0
            select new ReturnRow(
                $"É{portfolio:000}",
                quarter.FirstMonth + month,
                new MandateKey($"M{random.Next(4)}", (Currency)random.Next(3)),
                seed % 2 == 0 ? random.NextDouble() : random.Next(-999, 999) / 1e4,
                month == 2 && random.Next(3) is > 0 and var kind
                    ? new Allocation(Weights(5), kind == 1 ? null : Weights(13))
                    : null,
                new Origin(random.Next(3), $"part{random.Next(2)}"),
                random.Next(2, 3_000_000)
            )
        ).ToList();
        var (writingStore, readingStore) = (new InMemoryBlobStore(), new InMemoryBlobStore());

        var hash = readingStore.Put(writingStore.Get(ReturnBatch.Of(quarter, rows).Store(writingStore)));

        Assert.Equal(rows, ReturnBatch.Load(readingStore, hash).Rows);

        double[] Weights(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => random.Next(3) * random.Next(300) / 1e3)];
    }
}
