package io.rls.rule.format;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Characters that web pages and input methods put in place of syntax. They look right, so an error has to name them. */
final class Lookalikes {

    private static final Pattern LOOKALIKE = Pattern.compile("```|[\\x{A0}\\x{3000}\\x{200B}\\x{FEFF}“”‘’：，]");

    private Lookalikes() {}

    /** A hint to append to a syntax error, or nothing. A parser often notices only on the following line. */
    static String near(String text, int line) {
        int number = Math.max(1, line - 1);
        for (String candidate :
                text.lines().skip(number - 1).limit(line - number + 1).toList()) {
            Matcher found = LOOKALIKE.matcher(candidate);
            if (found.find()) {
                return "; line " + number + " has " + describe(found.group());
            }
            number++;
        }
        return "";
    }

    private static String describe(String found) {
        return found.equals("```")
                ? "a Markdown fence, which is no part of the document"
                : Character.getName(found.charAt(0)) + ", which may stand for a plain ASCII character";
    }
}
