package io.rls.rule;

import io.rls.rule.PathPattern.Kind;
import io.rls.rule.PathPattern.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the patterns that match a path, at a cost that does not grow with those that do not.
 *
 * <p>Patterns share one trie of characters and wildcards. A lookup reads the path once and follows every branch that
 * is still alive, so it never backtracks. It is filled before it is shared, and only read afterwards.
 */
final class PathIndex<T> {

    private static final class Node<T> {
        /** The wildcard that lets a lookup stay on this node, or LITERAL for none. */
        final Kind loop;

        char[] characters = {};
        final List<Node<T>> children = new ArrayList<>(0);

        @Nullable
        Node<T> one;

        @Nullable
        Node<T> inSegment;

        @Nullable
        Node<T> anything;

        /** Entered by a slash. It leads on to {@code afterSegments}, as this node does without one. */
        @Nullable
        Node<T> segments;

        @Nullable
        Node<T> afterSegments;

        /** Values whose pattern ends here. */
        List<T> exact = List.of();

        /** Values whose pattern takes any rest from here. */
        List<T> open = List.of();

        Node(Kind loop) {
            this.loop = loop;
        }

        Node<T> child(char c) {
            int at = Arrays.binarySearch(characters, c);
            if (at < 0) {
                at = -at - 1;
                characters = Arrays.copyOf(characters, characters.length + 1);
                System.arraycopy(characters, at, characters, at + 1, characters.length - at - 1);
                characters[at] = c;
                children.add(at, new Node<>(Kind.LITERAL));
            }
            return children.get(at);
        }

        Node<T> follow(Token token) {
            return switch (token.kind()) {
                case LITERAL -> child(token.literal());
                case ONE -> {
                    one = orNew(one, Kind.LITERAL);
                    yield one;
                }
                case IN_SEGMENT -> {
                    inSegment = orNew(inSegment, Kind.IN_SEGMENT);
                    yield inSegment;
                }
                case ANYTHING -> {
                    anything = orNew(anything, Kind.ANYTHING);
                    yield anything;
                }
                case SEGMENTS -> {
                    afterSegments = orNew(afterSegments, Kind.LITERAL);
                    segments = orNew(segments, Kind.ANYTHING);
                    segments.anything = afterSegments;
                    yield afterSegments;
                }
            };
        }

        private Node<T> orNew(@Nullable Node<T> node, Kind kind) {
            return node == null ? new Node<>(kind) : node;
        }
    }

    private final Node<T> root = new Node<>(Kind.LITERAL);

    void add(PathPattern pattern, T value) {
        for (List<Token> tokens : pattern.spellings()) {
            Node<T> node = root;
            for (Token token : tokens.subList(0, tokens.size() - 1)) {
                node = node.follow(token);
            }
            Token last = tokens.get(tokens.size() - 1);
            if (last.kind() == Kind.ANYTHING) {
                node.open = with(node.open, value);
            } else if (last.kind() == Kind.SEGMENTS) {
                node.exact = with(node.exact, value);
                node.child('/').open = with(node.child('/').open, value);
            } else {
                node.follow(last).exact = with(node.follow(last).exact, value);
            }
        }
    }

    private static <T> List<T> with(List<T> values, T value) {
        List<T> grown = values.isEmpty() ? new ArrayList<>(1) : values;
        grown.add(value);
        return grown;
    }

    /** Adds the value of every matching pattern to {@code found}, perhaps more than once. */
    void find(String path, List<T> found) {
        List<Node<T>> alive = new ArrayList<>(4);
        List<Node<T>> next = new ArrayList<>(4);
        List<Node<T>> opened = new ArrayList<>(2);
        enter(root, alive, opened);
        for (int i = 0; i < path.length() && !alive.isEmpty(); i++) {
            char c = path.charAt(i);
            for (int n = 0; n < alive.size(); n++) {
                Node<T> node = alive.get(n);
                int at = Arrays.binarySearch(node.characters, c);
                enter(at < 0 ? null : node.children.get(at), next, opened);
                enter(c == '/' ? node.segments : node.one, next, opened);
                if (node.loop == Kind.ANYTHING || (node.loop == Kind.IN_SEGMENT && c != '/')) {
                    enter(node, next, opened);
                }
            }
            List<Node<T>> spent = alive;
            alive = next;
            next = spent;
            next.clear();
        }
        opened.forEach(node -> found.addAll(node.open));
        alive.forEach(node -> found.addAll(node.exact));
    }

    private static <T> void enter(@Nullable Node<T> node, List<Node<T>> alive, List<Node<T>> opened) {
        if (node == null || alive.contains(node)) {
            return;
        }
        alive.add(node);
        if (!node.open.isEmpty() && !opened.contains(node)) {
            opened.add(node);
        }
        enter(node.inSegment, alive, opened);
        enter(node.anything, alive, opened);
        enter(node.afterSegments, alive, opened);
    }
}
