namespace Mpi.FileReading;

/// <summary>
/// Converts text to Unicode normalisation form C (UAX #15), so that "é" is the same name whether it was written as one
/// character or as "e" and a combining accent. It covers Latin, modern Greek, Cyrillic, kana and Hangul.
/// </summary>
/// <remarks>
/// <c>string.Normalize</c> returns its input unchanged under invariant globalization, which every service uses. See
/// docs/decisions/0008-unicode-normalization.md.
/// </remarks>
internal static class UnicodeNormalizer
{
    private const char LastCharacterBeforeMarks = '\u02FF';

    // UAX #15 allows a limit of 30 on a run of combining marks. The limit keeps the time to sort them linear.
    private const int MaxMarksToReorder = 30;

    // A Hangul syllable is calculated from a leading consonant, a vowel and an optional trailing consonant.
    private const int SyllableBase = 0xAC00;
    private const int LeadingBase = 0x1100;
    private const int VowelBase = 0x1161;
    private const int TrailingBase = 0x11A7;
    private const int LeadingCount = 19;
    private const int VowelCount = 21;
    private const int TrailingCount = 28;
    private const int SyllableCount = LeadingCount * VowelCount * TrailingCount;

    // From the Unicode Character Database. In Pairs, each letter is followed by the same letter with the mark added.
    // A mark with many pairs takes more than one row.
    private static readonly (char Mark, int CombiningClass, string Pairs)[] Marks =
    [
        ('\u0300', 230, "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"),
        (
            '\u0301',
            230,
            "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿ¨΅ΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύ"
        ),
        ('\u0301', 230, "ωώϒϓГЃКЌгѓкќÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾêếÔỐôốƠỚơớƯỨưứ"),
        ('\u0302', 230, "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"),
        ('\u0303', 230, "AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"),
        ('\u0304', 230, "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝ"),
        ('\u0306', 230, "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặ"),
        ('\u0307', 230, "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆwẇXẊxẋYẎyẏſẛ"),
        (
            '\u0308',
            230,
            "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴчӵЫӸыӹHḦhḧÕṎõṏŪṺūṻWẄ"
        ),
        ('\u0308', 230, "wẅXẌxẍtẗ"),
        ('\u0309', 230, "AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"),
        ('\u030A', 230, "AÅaåUŮuůwẘyẙ"),
        ('\u030B', 230, "OŐoőUŰuűУӲуӳ"),
        ('\u030C', 230, "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"),
        ('\u030F', 230, "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"),
        ('\u0311', 230, "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"),
        ('\u031B', 216, "OƠoơUƯuư"),
        ('\u0323', 220, "BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưựYỴyỵ"),
        ('\u0324', 220, "UṲuṳ"),
        ('\u0325', 220, "AḀaḁ"),
        ('\u0326', 220, "SȘsșTȚtț"),
        ('\u0327', 202, "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"),
        ('\u0328', 202, "AĄaąEĘeęIĮiįUŲuųOǪoǫ"),
        ('\u032D', 220, "DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"),
        ('\u032E', 220, "HḪhḫ"),
        ('\u0330', 220, "EḚeḛIḬiḭUṴuṵ"),
        ('\u0331', 220, "BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"),
        (
            '\u3099',
            8,
            "かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼうゔゝゞカガキギクグ"
        ),
        ('\u3099', 8, "ケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブヘベホボウヴワヷヰヸヱヹヲヺヽヾ"),
        ('\u309A', 8, "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"),
    ];

    private static readonly Dictionary<(char Letter, char Mark), char> Compositions = Marks
        .SelectMany(row => row.Pairs.Chunk(2), (row, pair) => ((pair[0], row.Mark), pair[1]))
        .ToDictionary();

    private static readonly Dictionary<char, (char Letter, char Mark)> Decompositions = Compositions.ToDictionary(
        composition => composition.Value,
        composition => composition.Key
    );

    private static readonly Dictionary<char, int> CombiningClasses = Marks
        .Select(row => (row.Mark, row.CombiningClass))
        .Distinct()
        .ToDictionary();

    /// <summary>Splits each letter from its marks, sorts the marks, and then joins them again where possible.</summary>
    public static string Compose(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('\0', LastCharacterBeforeMarks))
            return text;

        var decomposed = new List<char>(text.Length);
        foreach (var character in text)
            AppendDecomposed(decomposed, character);

        // A starter is a character of combining class 0, such as a letter. Marks combine with the latest starter.
        var result = new List<char>(text.Length);
        var starterIndex = -1;
        foreach (var character in decomposed)
        {
            if (
                CanReachStarter(result, starterIndex, character)
                && Combine(result[starterIndex], character) is { } combined
            )
            {
                result[starterIndex] = combined;
                continue;
            }

            if (CombiningClassOf(character) == 0)
                starterIndex = result.Count;
            result.Add(character);
        }

        return new string([.. result]);
    }

    /// <summary>False if there is no starter, or a mark of the same or a higher class stands in between.</summary>
    private static bool CanReachStarter(List<char> result, int starterIndex, char character)
    {
        if (starterIndex < 0)
            return false;

        var isNextToStarter = starterIndex == result.Count - 1;
        return isNextToStarter || CombiningClassOf(result[^1]) < CombiningClassOf(character);
    }

    private static void AppendDecomposed(List<char> characters, char character)
    {
        character = character switch
        {
            '\u2126' => '\u03A9', // The ohm sign is a capital omega.
            '\u212A' => 'K', // The kelvin sign.
            '\u212B' => '\u00C5', // The angstrom sign is an A with a ring.
            _ => character,
        };
        if (Decompositions.TryGetValue(character, out var parts))
        {
            AppendDecomposed(characters, parts.Letter);
            character = parts.Mark;
        }

        // Insert a mark before any preceding marks of a higher class.
        var combiningClass = CombiningClassOf(character);
        var earliestIndex = Math.Max(0, characters.Count - MaxMarksToReorder);
        var index = characters.Count;
        while (index > earliestIndex && combiningClass > 0 && CombiningClassOf(characters[index - 1]) > combiningClass)
            index--;
        characters.Insert(index, character);
    }

    private static int CombiningClassOf(char character) => CombiningClasses.GetValueOrDefault(character);

    /// <summary>The single character that stands for the two, or null if there is none.</summary>
    private static char? Combine(char first, char second)
    {
        if (CombineHangul(first, second) is { } syllable)
            return syllable;

        return Compositions.TryGetValue((first, second), out var composed) ? composed : null;
    }

    private static char? CombineHangul(char first, char second)
    {
        var leading = first - LeadingBase;
        var vowel = second - VowelBase;
        if (leading is >= 0 and < LeadingCount && vowel is >= 0 and < VowelCount)
            return (char)(SyllableBase + (((leading * VowelCount) + vowel) * TrailingCount));

        var syllable = first - SyllableBase;
        var trailing = second - TrailingBase;
        var lacksTrailingConsonant = syllable is >= 0 and < SyllableCount && syllable % TrailingCount == 0;
        if (lacksTrailingConsonant && trailing is > 0 and < TrailingCount)
            return (char)(first + trailing);

        return null;
    }
}
