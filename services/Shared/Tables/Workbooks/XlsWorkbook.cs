namespace Mpi.Tables;

internal static class XlsWorkbook
{
    public static void Read(SourceFile file, TableBuilder table) => table.SkipFormat($"an XLS workbook of {file.Length} bytes");
}
