namespace Mpi.Tables;

internal static class XlsxWorkbook
{
    public static bool TryRead(ZipContainer zip, string name, TableBuilder table) => zip is null && name is null && table is null;
}
