namespace Mpi.EndToEndTests;

/// <summary>Damages stored content, as a failing disk would.</summary>
internal static class StoredContent
{
    public static async Task DamageAsync(TestPlatform platform, string hash)
    {
        const string FlipOneBit = "set_byte(zstd, length(zstd) / 2, get_byte(zstd, length(zstd) / 2) # 1)";
        var sql = $"update blobs.pieces set zstd = {FlipOneBit} where hash = '{hash}' and start = 0";
        Assert.Equal(1, await Sql.ExecuteAsync(platform.OwnerConnectionString, sql));
    }
}
